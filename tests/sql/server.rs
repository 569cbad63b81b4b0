//! A throwaway PostgreSQL on loopback, with an authority and certificates of its own.

use std::fs;
use std::net::TcpListener;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use tempfile::TempDir;

use crate::commands::succeed;

const ACCESS: &str = "local all postgres trust
hostssl all certified 127.0.0.1/32 cert
host all hashed 127.0.0.1/32 md5
host all plain 127.0.0.1/32 password
host all all 127.0.0.1/32 scram-sha-256
local all all scram-sha-256
";
const ROLES: &str = "CREATE ROLE ronri LOGIN PASSWORD 'secret/語'; CREATE ROLE plain LOGIN PASSWORD 'secret';
    CREATE ROLE certified LOGIN; SET password_encryption = md5; CREATE ROLE hashed LOGIN PASSWORD 'secret'";

/// Which certificate the server shows.
#[derive(Clone, Copy)]
pub enum Certificate {
    Signed,
    SelfSigned,
    None,
}

pub struct Server {
    folder: TempDir,
    port: u16,
    /// PostgreSQL does not run as root.
    account: Option<u32>,
}

/// Debian keeps the server's programs off the path, in a folder for each version.
fn program(name: &str) -> PathBuf {
    let versions = fs::read_dir("/usr/lib/postgresql").into_iter().flatten().flatten();
    let installed =
        versions.map(|version| version.path().join("bin")).filter(|it| it.join("initdb").exists());
    installed.max().unwrap_or_default().join(name)
}

fn without_inherited_settings(command: &mut Command) -> &mut Command {
    for (name, _) in std::env::vars_os().filter(|(name, _)| name.as_encoded_bytes().starts_with(b"PG")) {
        command.env_remove(name);
    }
    command
}

impl Server {
    pub fn start(certificate: Certificate) -> Server {
        const NOBODY: u32 = 65534;
        let folder = tempfile::tempdir().unwrap();
        let account = (folder.path().metadata().unwrap().uid() == 0).then_some(NOBODY);
        chown(folder.path(), account, account).unwrap();
        let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let server = Server { folder, port, account };

        server.certify("authority", "authority", false);
        server.certify("stranger", "localhost", false);
        server.certify("server", "localhost", true);
        server.certify("client", "certified", true);
        let passwords = server.path("passwords");
        fs::write(&passwords, b"# Latin-1: \xe9\n*:*:*:plain:wrong\nlocalhost:*:test:hashed:sec\\ret\n")
            .unwrap();
        fs::set_permissions(passwords, fs::Permissions::from_mode(0o600)).unwrap();

        let initdb =
            ["-D", "data", "-U", "postgres", "-E", "UTF8", "--no-locale", "--no-sync", "-A", "trust"];
        succeed(server.command(&program("initdb")).args(initdb));
        let tls = |name: &str| {
            format!(
                "ssl = on\nssl_ca_file = '../authority.crt'\n\
                 ssl_cert_file = '../{name}.crt'\nssl_key_file = '../{name}.key'"
            )
        };
        let (tls, access) = match certificate {
            Certificate::Signed => (tls("server"), ACCESS.into()),
            Certificate::SelfSigned => (tls("stranger"), ACCESS.into()),
            Certificate::None => (String::new(), ACCESS.replace("hostssl", "#")),
        };
        let sockets = server.folder.path().display();
        let place =
            format!("listen_addresses = '127.0.0.1'\nport = {port}\nunix_socket_directories = '{sockets}'");
        // Dates are not to depend on how a server is set up.
        let habits = "fsync = off\ndatestyle = 'German'\ntimezone = 'Asia/Tokyo'";
        fs::write(server.path("data/postgresql.conf"), format!("{place}\n{habits}\n{tls}\n")).unwrap();
        fs::write(server.path("data/pg_hba.conf"), access).unwrap();
        succeed(server.command(&program("pg_ctl")).args(["start", "-w", "-D", "data", "-l", "log"]));
        server.administer(ROLES);
        server.administer("CREATE DATABASE test OWNER ronri");
        server
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn command(&self, program: &Path) -> Command {
        let mut command = Command::new(program);
        without_inherited_settings(&mut command).current_dir(&self.folder).env("HOME", self.folder.path());
        if let Some(account) = self.account {
            command.uid(account).gid(account);
        }
        command
    }

    /// Makes a key and a certificate, which the authority signs or else is an authority itself.
    fn certify(&self, file: &str, name: &str, is_signed: bool) {
        let signing = "-CA authority.crt -CAkey authority.key -addext basicConstraints=CA:FALSE";
        let arguments = format!(
            "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 \
             -keyout {file}.key -out {file}.crt \
             -subj /CN={name} -addext subjectAltName=DNS:{name} {}",
            if is_signed { signing } else { "" }
        );
        succeed(self.command("openssl".as_ref()).args(arguments.split_whitespace()));
    }

    fn administer(&self, statements: &str) {
        let mut psql = self.command(&program("psql"));
        psql.arg("-h").arg(self.folder.path()).args(["-p", &self.port.to_string(), "-U", "postgres"]);
        succeed(psql.env("PGCLIENTENCODING", "UTF8").args(["-X", "-c", statements]));
    }

    pub fn url(&self) -> String {
        format!("postgresql://ronri:secret%2F語@localhost:{}/test", self.port)
    }

    /// Makes this server the one that a command's tests and PG* defaults reach.
    pub fn serve<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        without_inherited_settings(command)
            .env("RONRI_TEST_URL", self.url())
            .envs([("PGHOST", "localhost"), ("PGPORT", &self.port.to_string()), ("PGDATABASE", "test")])
            .env("PGSSLROOTCERT", self.path("authority.crt"))
            .env("HOME", self.folder.path())
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.command(&program("pg_ctl")).args(["stop", "-D", "data", "-m", "immediate"]).output().ok();
    }
}
