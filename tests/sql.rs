//! Tables as predicates, against SQLite and a PostgreSQL server that the tests start.
#![cfg(feature = "sql")]

#[path = "support/commands.rs"]
mod commands;
#[path = "sql/server.rs"]
mod server;

use commands::{WAYS, ronri, source, succeed};
use ronri::{Access, Engine};
use server::{Certificate, Server};
use std::path::Path;
use std::process::Command;
use wait4::Wait4;

const SHARED_TOPICS: [&str; 4] = ["tables", "values", "joins", "transactions"];
const EXAMPLE_OUTPUT: &str =
    "東京 has the code 3\ndial 6 for the small office west\nrefused: constraint\n2 cities are left\n";

/// The command, with a server as its database or else SQLite.
fn ronri_on(server: Option<&Server>, folder: impl AsRef<Path>) -> Command {
    let mut command = ronri(folder);
    match server {
        Some(server) => server.serve(&mut command),
        None => command.env_remove("RONRI_TEST_URL"),
    };
    command
}

fn unit_tests(server: Option<&Server>, own_topic: &str) {
    for topic in SHARED_TOPICS.into_iter().chain([own_topic]) {
        let printed = WAYS.map(|flags| {
            let (folder, file) = (tempfile::tempdir().unwrap(), source(&format!("tests/sql/{topic}.pl")));
            succeed(ronri_on(server, &folder).arg("test").args(flags).arg(file))
        });
        assert!(printed.iter().all(|it| *it == printed[0]), "{printed:?}");
    }
}

/// Keeping the rows or their atoms would take 50 MB or more.
fn a_million_rows_are_scanned_in_constant_memory(server: Option<&Server>) {
    const GROWTH: u64 = 25 << 20;
    let folder = tempfile::tempdir().unwrap();
    let peak = |goal: &str| {
        let mut command = ronri_on(server, &folder);
        let child = command.args(["-q", "-g", goal, "-t", "halt"]).arg(source("tests/sql/scan.pl")).spawn();
        let ending = child.unwrap().wait4().unwrap();
        assert!(ending.status.success(), "{goal}");
        ending.rusage.maxrss
    };
    let base = peak("fill(1000000)");
    for goal in ["scan(plainly, 1000000)", "scan(unmatched, 0)", "scan(updating, 1000000)"] {
        let used = peak(goal);
        assert!(used < base + GROWTH, "{goal} peaked at {used} bytes, against {base} without a scan");
    }
}

#[test]
fn sqlite() {
    unit_tests(None, "sqlite");
}

#[test]
fn sqlite_streams() {
    a_million_rows_are_scanned_in_constant_memory(None);
}

#[test]
fn postgres() {
    let server = Server::start(Certificate::Signed);
    unit_tests(Some(&server), "postgres");
    let mut example = ronri_on(Some(&server), source("examples/sql"));
    assert_eq!(succeed(example.args(["codes.pl", "--", &server.url()])), EXAMPLE_OUTPUT);
}

/// Whether a connection can be made with an `sslmode`.
fn connects(server: &Server, mode: &str, root: &str) -> bool {
    let goal = "getenv('RONRI_TEST_URL', URL), \
        catch((connect(postgres(URL)), write(yes)), error(sql_error(connection, _, _), _), true)";
    let mut command = ronri_on(Some(server), source(""));
    command.env("PGSSLMODE", mode).env("PGSSLROOTCERT", server.path(root));
    succeed(command.args(["-q", "-g", goal, "-t", "halt"])) == "yes"
}

#[test]
fn postgres_without_tls_streams_and_is_refused_where_tls_is_required() {
    let server = Server::start(Certificate::None);
    let modes = ["", "prefer", "require", "verify-ca", "verify-full"];
    assert_eq!(modes.map(|mode| connects(&server, mode, "authority.crt")), [true, true, false, false, false]);
    a_million_rows_are_scanned_in_constant_memory(Some(&server));
}

#[test]
fn postgres_with_a_certificate_of_its_own_is_trusted_only_by_that_and_no_message_has_a_password() {
    let server = Server::start(Certificate::SelfSigned);
    assert_eq!(["stranger.crt", "authority.crt"].map(|root| connects(&server, "", root)), [true, false]);

    let program = ":- connect(rdb(ronri, hunter2)).
        :- connect(rdb(ronri,
                       'hunter2')), Singleton.
        :- connect(postgres('postgresql://ronri:hunter2@localhost/test')).
        :- connect(postgres('postgresql://localhost/test?user=ronri&password=hunter2')) oops.
        :- connect('postgresql://ronri:hunter2@localhost/test').
        :- connect(rdb(ronri, f(hunter2))).
        :- fail, connect(rdb(ronri, hunter2)).
        :- Password = hunter2, fail, connect(rdb(ronri, Password)).
        go :- connect(rdb(ronri, hunter2)), true.
        :- initialization(go).\n";
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("login.pl"), program).unwrap();
    let mut command = ronri_on(Some(&server), &folder);
    command.env("PGSSLROOTCERT", server.path("stranger.crt"));
    let output =
        command.args(["-q", "-g", "fail, connect(rdb(ronri, hunter2))", "login.pl"]).output().unwrap();
    let messages = String::from_utf8(output.stderr).unwrap();
    assert_eq!(messages.matches("password authentication failed").count(), 4, "{messages}");
    assert!(messages.contains("connect(rdb(ronri, *******))") && !messages.contains("hunter"), "{messages}");
}

#[test]
fn example() {
    for flags in [&[][..], &["--verify-modes"]] {
        assert_eq!(succeed(ronri(source("examples/sql")).args(flags).arg("codes.pl")), EXAMPLE_OUTPUT);
    }
    succeed(ronri(source("examples/sql")).args(["check", "codes.pl"]));
}

#[test]
fn a_table_is_updated_through_an_import_and_halting_rolls_back() {
    let folder = tempfile::tempdir().unwrap();
    let module = ":- module(store, [t/1]).\n\
        :- connect(sqlite('t.db')), sql('CREATE TABLE IF NOT EXISTS t (a integer)').\n\
        :- extdefine(rdb(t/1, t)).\n";
    std::fs::write(folder.path().join("store.pl"), module).unwrap();
    let run = |goal| succeed(ronri(&folder).args(["-q", "-g", goal, "-t", "halt", "store.pl"]));
    run("assertz(t(1)), assertz(t(2)), assertz(t(3)), retract(t(1)), retractall(t(2)), \
         transaction((assertz(t(4)), halt))");
    assert_eq!(run("findall(A, store:t(A), All), write(All)"), "[3]");
}

fn holds(engine: &mut Engine, goal: &str) -> bool {
    engine.query(goal).next().is_some_and(|answer| answer.is_ok())
}

#[test]
fn an_engine_without_access_reaches_no_database_and_no_file() {
    let refused =
        |goal: &str| format!("catch(({goal}, fail), error(permission_error(access, _, _), _), true)");
    let mut engine = Engine::builder().without(Access::Databases).build().unwrap();
    assert!(holds(&mut engine, &refused("connect(sqlite(':memory:'))")));

    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("t.db").display().to_string();
    let mut engine = Engine::builder().without(Access::Files).build().unwrap();
    assert!(holds(&mut engine, &refused(&format!("connect(sqlite('{file}'))"))));
    assert!(holds(&mut engine, "connect(sqlite(':memory:')), sql('CREATE TABLE t (a)')"));
    for statement in ["ATTACH ? AS other", "VACUUM INTO ?"] {
        assert!(!holds(&mut engine, &format!("sql('{statement}', ['{file}'])")));
    }
    assert!(!Path::new(&file).exists());
}

#[test]
fn a_dropped_query_or_engine_frees_its_locks() {
    let folder = tempfile::tempdir().unwrap();
    let connect = format!("connect(sqlite('{}/t.db'), _, [lock_timeout(0)])", folder.path().display());
    let [mut first, mut second] = [(); 2].map(|()| Engine::new().unwrap());
    assert!(holds(&mut first, &connect) && holds(&mut second, &connect));
    assert!(holds(
        &mut first,
        "sql('CREATE TABLE t (a); INSERT INTO t VALUES (1), (2)'), extdefine(rdb(t/1, t)), t(_)"
    ));
    let write = "sql('INSERT INTO t VALUES (3)')";
    assert!(holds(&mut second, write));
    assert!(holds(&mut first, "sql('BEGIN IMMEDIATE')") && !holds(&mut second, write));
    std::thread::spawn(move || drop(first)).join().unwrap();
    assert!(holds(&mut second, write));
}
