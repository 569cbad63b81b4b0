//! Every command of the debugger, on a pseudo-terminal.

use super::Session;
use tempfile::TempDir;

/// A toplevel with `sums.pl` loaded, and the folder that is its home.
fn start(query: &str) -> (Session, TempDir) {
    let home = TempDir::new().unwrap();
    let mut session = Session::start(home.path());
    session.ask(concat!("['", env!("CARGO_MANIFEST_DIR"), "/tests/debugger/sums.pl'].\r")).see("true.");
    session.ask(&format!("{query}.\r"));
    (session, home)
}

impl Session {
    /// Waits at the next port, which must be this one, and presses keys.
    #[track_caller]
    fn at(&mut self, port: &str, keys: &str) -> &mut Session {
        while !self.unread.contains(" ? ") {
            self.wait_for(port);
        }
        let (shown, _) = self.unread.split_once(" ? ").unwrap();
        assert!(shown.lines().last().unwrap().contains(port), "no {port:?} in {shown:?}");
        self.see(" ? ").press(keys)
    }

    #[track_caller]
    fn answer(&mut self, prompt: &str, line: &str) -> &mut Session {
        self.see(prompt).press(line).press("\r")
    }
}

#[test]
fn stepping() {
    let (mut session, _home) = start("trace, main");
    session.at("1    1  Call: main", "c").at("UCall: main", " ").at("UExit: main", "\r");
    session.at("2    2  Call: numlist(1,3,Numbers)", "N").at("Exit: numlist(1,3,[1,2,3])", "N");
    session.at("3    2  Call: sum([1,2,3],Total)", "c").at("UCall: sum([1,2,3],Total)  % clause 1", "c");
    session.at("sum([],0)  % argument 1 does not match", "c").at("UCall", "c").at("UExit", "N");
    session.at("4    3  Call: sum([2,3],Rest)", "s").at("4    3  Exit: sum([2,3],5)", "u");
    session.at("3    2  Exit: sum([1,2,3],6)", "n").see("total 12\ntrue.");
    session.ask("main.\r").see("total 12\ntrue.");
}

#[test]
fn tracing_lasts_until_notrace() {
    let (mut session, _home) = start("leash(loose), visible([call, exit]), trace");
    session.see("true.").ask("sum([], X).\r").at("Call: sum([],X)", "c").see("Exit: sum([],0)\nX = 0.");
    session
        .ask("member(X, [a, b]).\r")
        .at("Call: member(X,[a,b])", "c")
        .see("X = a ")
        .press(";")
        .see("X = b.");
    session.ask("notrace.\r").see("true.").ask("sum([], X).\r").see("X = 0.");
}

#[test]
fn showing_the_program() {
    let (mut session, _home) = start("trace, main");
    session.at("Call: main", "j").answer("Invocation or predicate: ", "5");
    let port = "5    4  Call: sum([3],Rest)";
    session.at(port, "C").see("sums.pl:9\n    9 | sum([Head|Tail], Sum) :-\n   10 |     sum(Tail, Rest),\n");
    session.see("      |     ^^^^^^^^^^^^^^^\n   11 |     Sum is Rest + Head.\n");
    session.at(port, "L").see("8 | sum([], 0).").see("9 | sum([Head|Tail], Sum) :-");
    session
        .at(port, "g")
        .see("4    3  sum([2,3],Rest)  % called at")
        .see("sums.pl:10\n")
        .see("1    1  main\n");
    session.at(port, "G").see("sums.pl:9\n").see("sums.pl:9\n").see("1 | main :-").see("In the query: main");
    session.at(port, "v").see("Head = 2\n    Tail = [3]\n    Sum is unbound\n");
    session.at(port, "h").see("go back to an earlier invocation").at(port, "?").see("abandon the query");
    session.at(port, "=").see("The debugger is tracing.").at(port, "\u{1b}[Cz").see("There is no command z");
    session.at(port, "a").see("aborted").ask("numlist(1, 20, L), sum(L, _).\r");
    session.at("Call: numlist", "c").at("|...])", "w").see("19,20])");
}

#[test]
fn running_to_a_predicate_a_spy_point_or_a_line() {
    let (mut session, _home) = start("trace, main");
    session.at("Call: main", "/").answer("predicate: ", "sum/2").at("3    2  Call: sum([1,2,3],Total)", "+");
    session.at("+     3    2  Call", "l").at("+     4    3  Call: sum([2,3],Rest)", "-");
    session.at("Call: sum([2,3]", "B").answer("Line [if Condition]: ", "11 if Head < 3").see("sums.pl:11");
    session.at("Call: sum([2,3]", "l").at("*     8    4  Call: Sum is 3+2", "l");
    session.at("*     9    3  Call: Sum is 5+1", "l").see("total 12\ntrue.");
    session.ask("notrace, remove_breakpoint(_, _), set_breakpoint(sums, 10, Head =:= 3), main.\r");
    session.at("Call: sum([],Rest)", "l").see("total 12");
}

#[test]
fn going_back() {
    let (mut session, _home) = start("trace, main");
    session.at("Call: main", "j").answer("predicate: ", "4").at("Call: sum([2,3],Rest)", "s");
    session
        .at("Exit: sum([2,3],5)", "r")
        .at("4    3  Call: sum([2,3],Rest)", "R")
        .answer("Invocation: ", "3");
    session
        .at("3    2  Call: sum([1,2,3],Total)", "s")
        .at("Exit", "c")
        .at("10    2  Call: Double is 6*2", "R");
    session.answer("Invocation: ", "6").at("6    5  Call: sum([],Rest)", "R").answer("Invocation: ", "99");
    session
        .see("no way back")
        .at("6    5  Call", "j")
        .answer("predicate: ", "1")
        .at("1    1  Call: main", "l");
    session.see("total 12\ntrue.");
}

#[test]
fn forcing() {
    let (mut session, _home) = start("visible(-unify), trace, main");
    session.at("Call: main", "j").answer("predicate: ", "4").at("Call: sum([2,3],Rest)", "f");
    session.at("4    3  Fail: sum([2,3],Rest)", "U").answer("Solution: ", "sum(_, 49)");
    session.at("Exit: sum([2,3],49)", "l").see("total 100\ntrue.");
    session.ask("main.\r").at("Call: main", "i").at("Exit: main", "c").see("true.");
    session.ask("main.\r").at("Call: main", "j").answer("predicate: ", "5").at("Call: sum([3]", "F");
    session.answer("Invocation: ", "2").see("not this goal or one of its callers").at("Call: sum([3]", "F");
    session.answer("Invocation: ", "1").at("1    1  Fail: main", "c").see("false.");
    session.ask("main.\r").at("Call: main", "c").at("Call: numlist", "I").answer("Invocation: ", "1");
    session.at("1    1  Exit: main", "c").see("true.");
}

#[test]
fn running_goals() {
    let (mut session, _home) = start("set_breakpoint(sums, 11), main");
    let port = "Call: Sum is 0+3";
    session.at(port, "@").answer("Goal: ", "sum([Head, Head], Twice)").see("Head = 3\n    Twice = 6\n");
    session.at(port, "@").answer("Goal: ", "Head > 3").see("false.");
    session.at(port, "@").answer("Goal: ", "nonsense(").see("syntax error");
    session.at(port, "@").answer("Goal: ", "throw(up)").see("uncaught exception: up");
    session.at(port, "b").ask("sum([4], X).\r").see("X = 4.").ask("\u{4}").see("End of break");
    session.at(port, "n").see("total 12\ntrue.");
}

#[test]
fn an_uncaught_error_stops_where_it_was_raised() {
    let (mut session, _home) = start("debug, guarded");
    session.see("true.").ask("broken(1).\r").at("3    2  Exception: atom_length(f(2),", "v").see("Y = 2");
    session.at("Exception", "i").at("Exit: atom_length", "l").see("true.");
}

#[test]
fn leaving() {
    let (mut session, _home) = start("trace, catch(main, _, true)");
    session.at("Call: catch", "c").at("Call: main", "a").see("aborted");
    session.ask("main.\r").at("Call: main", "\u{3}").see("aborted");
    session.ask("main.\r").at("Call: main", "e");
    assert!(session.child.wait().unwrap().success());
}
