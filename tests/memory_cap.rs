//! Under `ulimit -v` the command starts, and going past a limit is an error that the program survives.
#![cfg(target_os = "linux")]

use std::process::{Command, Output};

fn capped(arguments: &[&str]) -> Output {
    let script = "ulimit -v 1000000; exec \"$@\"";
    let mut command = Command::new("sh");
    command.args(["-c", script, "sh", env!("CARGO_BIN_EXE_ronri"), "-q", "-t", "halt"]);
    command.args(arguments).output().unwrap()
}

#[test]
fn each_limit_gives_an_error() {
    let memory = "resource_error(memory)";
    for (goal, error) in [
        ("assertz((deep :- deep, nl)), deep", memory),
        ("assertz((nest(X) :- nest(f(X)))), assertz(nest(_)), nest(a)", memory),
        ("findall(x, repeat, _)", memory),
        ("_ is 1 << (1 << 40)", memory),
        ("functor(_, f, 268435456)", "representation_error(max_arity)"),
        ("functor(Head, f, 1025), assertz(Head)", "representation_error(max_procedure_arity)"),
        ("format(atom(Text), '~*c', [20000000, 0'[]), term_to_atom(_, Text)", memory),
        ("assertz((double(A) :- atom_concat(A, A, B), double(B))), double(a)", memory),
        ("open('/dev/zero', read, In), read_line_to_string(In, _)", memory),
        (
            "table(t/1 as dynamic), assertz((t(N) :- between(1, inf, N))), t(_)",
            "resource_error(private_table_space)",
        ),
        ("between(1, inf, N), assertz(fact(N, N)), fail", memory),
        ("between(1, inf, N), atomic_list_concat([p, N], Name), dynamic(Name/0), fail", memory),
        ("between(1, inf, N), assertz((rule(N, X) :- X = N, atomic(X))), rule(N, _), fail", memory),
        ("between(1, inf, N), recordz(key, f(N)), fail", memory),
        ("between(1, inf, N), flag(N, _, N), fail", memory),
        ("between(1, inf, N), atomic_list_concat([k, N], Key), nb_setval(Key, N), fail", memory),
        ("between(1, inf, N), atomic_list_concat([k, N], Name), op(200, xfx, Name), fail", memory),
        ("repeat, open_string(text, _), fail", memory),
        ("with_output_to(string(_), (repeat, write(text), fail))", memory),
        ("assertz((nest :- findall(X, (between(1, 100000, X) ; nest), _))), nest", memory),
        ("open('/dev/zero', read, In), read(In, _)", memory),
    ] {
        let ended = capped(&["-g", &format!("catch(({goal}), error(Formal, _), true), print(Formal)")]);
        assert!(ended.status.success() && ended.stdout == error.as_bytes(), "{goal}: {ended:?}");
    }
}

#[test]
fn memory_that_is_given_back_can_be_used_again() {
    let fill =
        "catch((numlist(1, 100, List), repeat, recordz(key, List), fail), error(resource_error(_), _), true)";
    let count = "aggregate_all(count, (recorded(key, _, Reference), erase(Reference)), Count)";
    let ended = capped(&["-g", &format!("forall(between(1, 3, _), ({fill}, {count}, Count > 50000))")]);
    assert!(ended.status.success() && ended.stderr.is_empty(), "{ended:?}");
}

#[test]
fn a_stack_limit_that_does_not_fit_is_refused() {
    let ended = capped(&["--stack-limit=1g"]);
    assert_eq!(ended.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&ended.stderr).contains("11 times as much address space"));
}
