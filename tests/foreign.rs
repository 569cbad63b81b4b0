//! Foreign routines, against code that gcc, gfortran and GnuCOBOL build and against Debian's LAPACK.
#![cfg(feature = "foreign")]

#[path = "support/commands.rs"]
mod commands;

use commands::{WAYS, ronri, source, succeed};
use std::process::Command;
use tempfile::TempDir;

/// A folder with each library, built from its source.
fn built(libraries: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (library, file) in libraries {
        let (compiler, flags): (_, &[_]) = match file.rsplit('.').next() {
            Some("c") => ("gcc", &["-O2", "-shared", "-fPIC"]),
            Some("f90") => ("gfortran", &["-O2", "-shared", "-fPIC"]),
            _ => ("cobc", &["-free", "-m"]),
        };
        succeed(
            Command::new(compiler).current_dir(&folder).args(flags).args(["-o", library]).arg(source(file)),
        );
    }
    folder
}

fn unit_tests(folder: &TempDir, file: &str) {
    let printed = WAYS.map(|flags| succeed(ronri(folder).arg("test").args(flags).arg(source(file))));
    assert!(printed.iter().all(|it| *it == printed[0]), "{printed:?}");
}

#[test]
fn c() {
    let libraries = [
        ("libc_routines.so", "tests/foreign/routines.c"),
        ("libunresolved.so", "tests/foreign/unresolved.c"),
    ];
    unit_tests(&built(&libraries), "tests/foreign/c.pl");
}

#[test]
fn fortran() {
    unit_tests(
        &built(&[("libfortran_routines.so", "tests/foreign/routines.f90")]),
        "tests/foreign/fortran.pl",
    );
}

#[test]
fn cobol() {
    let folder = built(&[("libcobol_programs.so", "tests/foreign/programs.cob")]);
    unit_tests(&folder, "tests/foreign/cobol.pl");

    // The runtime neither reorders the output nor takes Ctrl-C away.
    let goal = "load_foreign('./libcobol_programs.so'), extassert(cobol(say)), extassert(c(raise(int))), \
        write('first '), say, catch((raise(2), repeat, fail), '$interrupt', write(third))";
    assert_eq!(succeed(ronri(&folder).args(["-q", "-g", goal, "-t", "halt"])), "first second\nthird");

    // Nor does it change the encoding of a host's locale. The category 0 is LC_CTYPE.
    let goal = "extassert(c(set(int, string), setlocale)), extassert(c(get(int, pointer, return(string)), setlocale)), \
        set(0, 'C.UTF-8'), load_foreign('./libcobol_programs.so'), extassert(cobol(say)), get(0, null, L), write(L)";
    assert_eq!(succeed(ronri(&folder).args(["-q", "-g", goal, "-t", "halt"])), "C.UTF-8");
}

#[test]
fn pli_against_a_stand_in() {
    unit_tests(&built(&[("libpli_stand_in.so", "tests/foreign/pli_stand_in.c")]), "tests/foreign/pli.pl");
}

#[test]
fn examples() {
    let folder =
        built(&[("libaa.so", "examples/foreign/aa.f90"), ("interest.so", "examples/foreign/interest.cob")]);
    for (name, expected) in [
        ("c_library", "cos 0 = 1.0\n48 = 0.75 * 2^6 = 0x1.8p+5\n"),
        ("stars", "***\n"),
        ("interest", "1277.77 is printed as \"    $1,277.77\"\n"),
        ("lapack", "x = 2.000, y = 3.000, z = -1.000\nthe second system is singular\n"),
    ] {
        let file = source(&format!("examples/foreign/{name}.pl"));
        for flags in [&[][..], &["--verify-modes"]] {
            assert_eq!(succeed(ronri(&folder).args(flags).arg(&file)), expected);
        }
        succeed(ronri(&folder).arg("check").arg(&file));
    }
}

#[test]
fn a_library_is_found_beside_its_source_which_can_be_loaded_again() {
    let (folder, elsewhere) =
        (built(&[("libaa.so", "examples/foreign/aa.f90")]), tempfile::tempdir().unwrap());
    let file = folder.path().join("stars.pl");
    std::fs::write(&file, ":- load_foreign('./libaa.so').\n:- extassert(fortran(a(int, char(10)), aa)).\n")
        .unwrap();
    let goal = format!(
        "F = '{}', consult(F), consult(F), a(2, X), \
         open(F, write, S), write(S, 'a(_, clause).'), close(S), consult(F), a(2, Y), write(X/Y)",
        file.display()
    );
    assert_eq!(succeed(ronri(&elsewhere).args(["-q", "-g", &goal, "-t", "halt"])), "(**)/clause");
}

#[test]
fn an_error_is_shown_at_the_call_and_not_at_the_declaration() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("a.pl"),
        ":- extassert(c(size(int, return(int)), abs)).\n:- size(a, _).\n",
    )
    .unwrap();
    let output = ronri(&folder).args(["-q", "-t", "halt", "a.pl"]).output().unwrap();
    let message = String::from_utf8(output.stderr).unwrap();
    assert!(message.contains("(argument 1), in size/2\n --> a.pl:2:4"), "{message}");
}

#[test]
fn no_runtime_is_needed_to_start() {
    let needed = succeed(Command::new("ldd").arg(env!("CARGO_BIN_EXE_ronri")));
    assert!(
        ["libcob", "libgfortran", "libpq", "libsqlite", "libssl"].iter().all(|it| !needed.contains(it)),
        "{needed}"
    );
}

#[test]
fn an_engine_without_access_calls_nothing() {
    let mut engine = ronri::Engine::builder().without(ronri::Access::Foreign).build().unwrap();
    for goal in ["load_foreign('libm.so.6')", "extassert(c(abs(int)))", "pointer_value(null, int, _)"] {
        let refused = format!("catch(({goal}, fail), error(permission_error(access, _, foreign), _), true)");
        assert!(engine.query(&refused).next().is_some_and(|answer| answer.is_ok()), "{goal}");
    }
}
