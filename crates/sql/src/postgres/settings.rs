//! Where and how to connect, from a URL and the PG* variables. No failure here quotes a URL or any part that
//! could be of a password.

use crate::failure::{Attempt, Failure};
use percent_encoding::percent_decode_str;
use ronri_builtins::os::Environment;
use std::collections::BTreeMap;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// Each setting's name in a URL, and its variable.
const NAMES: [(&str, &str); 13] = [
    ("host", "PGHOST"),
    ("port", "PGPORT"),
    ("dbname", "PGDATABASE"),
    ("user", "PGUSER"),
    ("password", "PGPASSWORD"),
    ("passfile", "PGPASSFILE"),
    ("sslmode", "PGSSLMODE"),
    ("sslrootcert", "PGSSLROOTCERT"),
    ("sslcert", "PGSSLCERT"),
    ("sslkey", "PGSSLKEY"),
    ("connect_timeout", "PGCONNECT_TIMEOUT"),
    ("application_name", "PGAPPNAME"),
    ("options", "PGOPTIONS"),
];
/// Settings of libpq that choose or guard a connection and have no effect here, each with the values that ask
/// for nothing more. To ignore another value would be to reach the wrong server, or less safely than was asked.
const UNSUPPORTED: [(&str, &str, &[&str]); 11] = [
    ("hostaddr", "PGHOSTADDR", &[]),
    ("service", "PGSERVICE", &[]),
    ("target_session_attrs", "PGTARGETSESSIONATTRS", &["any", "prefer-standby"]),
    ("channel_binding", "PGCHANNELBINDING", &["disable", "prefer"]),
    ("gssencmode", "PGGSSENCMODE", &["disable", "prefer"]),
    ("require_auth", "PGREQUIREAUTH", &[]),
    ("requirepeer", "PGREQUIREPEER", &[]),
    ("requiressl", "PGREQUIRESSL", &["0"]),
    ("sslcrl", "PGSSLCRL", &[]),
    ("sslcrldir", "PGSSLCRLDIR", &[]),
    ("ssl_min_protocol_version", "PGSSLMINPROTOCOLVERSION", &["TLSv1", "TLSv1.1", "TLSv1.2"]),
];
const SOCKET_FOLDERS: [&str; 2] = ["/var/run/postgresql", "/tmp"];
const CONNECT_SECONDS: u64 = 10;

/// Whenever TLS is used, the server's certificate is verified.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Security {
    Disabled,
    IfOffered,
    /// Required, unless the server is on this machine and does not offer it.
    Default,
    /// Required, for a certificate with any name.
    AnyName,
    Required,
}

pub struct Settings {
    /// A name, an address, or the folder of a socket.
    pub host: String,
    pub port: u16,
    pub database: String,
    pub user: String,
    pub password: Option<String>,
    pub security: Security,
    /// The system's are used if there is none.
    pub roots: Option<PathBuf>,
    /// The client's own.
    pub certificate: Option<PathBuf>,
    pub key: Option<PathBuf>,
    pub connect_timeout: Duration,
    pub application: String,
    pub options: Option<String>,
}

type Given = BTreeMap<&'static str, String>;

fn known_names() -> impl Iterator<Item = (&'static str, &'static str)> {
    NAMES.into_iter().chain(UNSUPPORTED.map(|(name, variable, _)| (name, variable)))
}

fn malformed(what: &str) -> Failure {
    Failure::connection(format!(
        "{what}; in a URL, write the characters @ : / ? & % of a value as %40 and so on"
    ))
}

fn parse_url(url: &str) -> Attempt<Given> {
    let rest = url.strip_prefix("postgresql://").or_else(|| url.strip_prefix("postgres://"));
    let rest = rest.ok_or_else(|| Failure::connection("the URL must start with postgresql://"))?;
    let (rest, query) = rest.split_once('?').unwrap_or((rest, ""));
    let (authority, database) = rest.split_once('/').unwrap_or((rest, ""));
    let (account, address) = authority.rsplit_once('@').unwrap_or(("", authority));
    let (user, password) = account.split_once(':').unwrap_or((account, ""));
    let (host, port) = address.rsplit_once(':').filter(|it| !it.1.ends_with(']')).unwrap_or((address, ""));
    if database.contains('@') {
        return Err(malformed("the URL has an @ after its host"));
    }
    let host = host.trim_start_matches('[').trim_end_matches(']');
    let mut parts =
        vec![("user", user), ("password", password), ("host", host), ("port", port), ("dbname", database)];
    for pair in query.split('&').filter(|pair| !pair.is_empty()) {
        // libpq takes this from JDBC's URLs.
        let pair = if pair == "ssl=true" { "sslmode=require" } else { pair };
        let known = pair
            .split_once('=')
            .and_then(|(name, value)| Some((known_names().find(|it| it.0 == name)?.0, value)));
        let names = || NAMES.map(|it| it.0).join(", ");
        parts.push(known.ok_or_else(|| malformed(&format!("the URL has a setting other than {}", names())))?);
    }
    let decode = |(name, value)| {
        let text = percent_decode_str(value).decode_utf8().map_err(|_| malformed("the URL is not UTF-8"))?;
        Ok((name, text.into_owned()))
    };
    parts.into_iter().filter(|part| !part.1.is_empty()).map(decode).collect()
}

/// The fields of a line of a password file, which a backslash can escape.
fn fields(line: &str) -> Vec<String> {
    let (mut fields, mut field, mut characters) = (Vec::new(), String::new(), line.chars());
    while let Some(character) = characters.next() {
        match character {
            ':' if fields.len() < 4 => fields.push(std::mem::take(&mut field)),
            '\\' => field.extend(characters.next()),
            _ => field.push(character),
        }
    }
    fields.push(field);
    fields
}

impl Settings {
    pub fn from_url(url: &str, environment: &mut Environment) -> Attempt<Settings> {
        Settings::complete(parse_url(url)?, environment)
    }

    pub fn for_user(user: &str, password: &str, environment: &mut Environment) -> Attempt<Settings> {
        let given = [("user", user), ("password", password)].into_iter().filter(|it| !it.1.is_empty());
        Settings::complete(given.map(|(name, value)| (name, value.to_owned())).collect(), environment)
    }

    fn complete(mut given: Given, environment: &mut Environment) -> Attempt<Settings> {
        for (name, variable) in known_names() {
            if let Some(value) = environment.variable(variable).filter(|it| !it.is_empty()) {
                given.entry(name).or_insert(value);
            }
        }
        for (name, variable, harmless) in UNSUPPORTED {
            if given.get(name).is_some_and(|value| !harmless.contains(&value.as_str())) {
                return Err(Failure::connection(format!(
                    "what {name} or {variable} asks for is not supported"
                )));
            }
        }
        let (directory, home) = (environment.directory().to_owned(), environment.variable("HOME"));
        let file = |name: &str, usual: &str| {
            let usual = || home.as_ref().map(|home| Path::new(home).join(usual)).filter(|path| path.exists());
            given.get(name).map(|path| directory.join(path)).or_else(usual)
        };
        let port = given
            .get("port")
            .map_or(Ok(5432), |it| it.parse())
            .map_err(|_| malformed("the port is no number"))?;
        let seconds = given
            .get("connect_timeout")
            .map_or(Ok(CONNECT_SECONDS), |it| it.parse::<i32>().map(|it| it.max(0) as u64));
        let seconds = seconds.map_err(|_| Failure::connection("connect_timeout is no number of seconds"))?;
        let user = given.get("user").cloned().or_else(|| environment.variable("USER"));
        let user = user.ok_or_else(|| Failure::connection("no user is named, and PGUSER is not set"))?;
        let has_socket = |folder: &&str| socket_path(folder, port).exists();
        let usual_host =
            || SOCKET_FOLDERS.into_iter().find(has_socket).unwrap_or(SOCKET_FOLDERS[0]).to_owned();
        let mut settings = Settings {
            host: given.get("host").cloned().unwrap_or_else(usual_host),
            port,
            database: given.get("dbname").unwrap_or(&user).clone(),
            user,
            password: given.get("password").cloned(),
            security: match given.get("sslmode").map(String::as_str) {
                None => Security::Default,
                Some("disable") => Security::Disabled,
                Some("allow" | "prefer") => Security::IfOffered,
                Some("verify-ca") => Security::AnyName,
                Some("require" | "verify-full") => Security::Required,
                Some(_) => {
                    return Err(Failure::connection(
                        "sslmode is not disable, prefer, require, verify-ca or verify-full",
                    ));
                }
            },
            roots: file("sslrootcert", ".postgresql/root.crt")
                .filter(|_| given.get("sslrootcert").is_none_or(|it| it != "system")),
            certificate: file("sslcert", ".postgresql/postgresql.crt"),
            key: file("sslkey", ".postgresql/postgresql.key"),
            connect_timeout: Duration::from_secs(if seconds == 0 { u32::MAX.into() } else { seconds }),
            application: given.get("application_name").map_or("ronri", String::as_str).to_owned(),
            options: given.get("options").cloned(),
        };
        if settings.password.is_none() {
            settings.password = file("passfile", ".pgpass").and_then(|path| settings.filed_password(&path));
        }
        Ok(settings)
    }

    /// The password in the first line that matches, unless others can read the file.
    fn filed_password(&self, path: &Path) -> Option<String> {
        path.metadata().ok().filter(|it| it.is_file() && it.permissions().mode() & 0o077 == 0)?;
        let host = if SOCKET_FOLDERS.contains(&self.host.as_str()) { "localhost" } else { &self.host };
        let wanted = [host, &self.port.to_string(), &self.database, &self.user];
        let matches = |fields: &Vec<String>| {
            fields.len() == 5
                && fields.iter().zip(wanted).all(|(field, wanted)| field == "*" || field == wanted)
        };
        String::from_utf8_lossy(&std::fs::read(path).ok()?).lines().map(fields).find(matches)?.pop()
    }

    /// The socket to connect to, if the host is a folder.
    pub fn socket(&self) -> Option<PathBuf> {
        self.host.starts_with('/').then(|| socket_path(&self.host, self.port))
    }
}

fn socket_path(folder: &str, port: u16) -> PathBuf {
    Path::new(folder).join(format!(".s.PGSQL.{port}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_url_is_split_and_decoded() {
        let given = parse_url("postgres://ann:a%2Fb@c@[::1]:7/%E6%9D%B1?sslmode=disable").unwrap();
        let values =
            ["user", "password", "host", "port", "dbname", "sslmode"].map(|name| given[name].as_str());
        assert_eq!(values, ["ann", "a/b@c", "::1", "7", "東", "disable"]);
        assert_eq!(
            parse_url("postgresql://[::1]").unwrap().into_iter().collect::<Vec<_>>(),
            [("host", "::1".into())]
        );
    }

    #[test]
    fn a_malformed_url_is_not_quoted() {
        for url in
            ["postgres://a:1/secret@h/d", "postgres://a:1?secret@h", "postgres://a:secret%ff@h", "secret"]
        {
            assert!(!parse_url(url).unwrap_err().0.reason.contains("secret"));
        }
    }
}
