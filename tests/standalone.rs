//! `ronri build`: each executable runs in another folder once its sources are gone. Also the man page and
//! the completions.

use std::path::Path;
use std::process::{Command, Stdio};
use tempfile::TempDir;

/// The exit status, the output and the error output.
type Run = (i32, String, String);

fn run(program: &Path, folder: &Path, arguments: &[&str]) -> Run {
    let mut command = Command::new(program);
    let output =
        command.args(arguments).current_dir(folder).env_clear().stdin(Stdio::null()).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

fn ronri(folder: &Path, arguments: &[&str]) -> Run {
    run(Path::new(env!("CARGO_BIN_EXE_ronri")), folder, arguments)
}

fn folder_with(files: &[(&str, &[u8])]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }
    folder
}

struct Built {
    folder: TempDir,
    messages: String,
}

impl Built {
    /// Builds the first of the files.
    fn new(files: &[(&str, &[u8])], options: &[&str]) -> Built {
        let (sources, folder) = (folder_with(files), TempDir::new().unwrap());
        let output = folder.path().join("app");
        let arguments = [&["build", files[0].0, "-o", output.to_str().unwrap()], options].concat();
        let (status, printed, messages) = ronri(sources.path(), &arguments);
        assert_eq!((status, &*printed), (0, ""), "{messages}");
        Built { folder, messages }
    }

    fn run(&self, arguments: &[&str]) -> Run {
        run(&self.folder.path().join("app"), self.folder.path(), arguments)
    }
}

fn quiet(status: i32, output: &str) -> Run {
    (status, output.into(), String::new())
}

#[test]
fn arguments_and_the_exit_status_pass_through() {
    let program = b"main([fail]) :- !, fail.\nmain([raise]) :- !, atom_length(_, _), nl.\n\
        main(Arguments) :- writeq(Arguments), length(Arguments, Count), halt(Count).";
    let built = Built::new(&[("tool.pl", program)], &[]);
    assert_eq!(built.run(&["--help", "-g", "--", "a b"]), quiet(4, "['--help','-g',--,'a b']"));
    assert_eq!(built.run(&["fail"]).0, 1);
    let (status, _, errors) = built.run(&["raise"]);
    assert!(
        status == 2 && errors.contains("--> tool.pl:2") && errors.contains("atom_length(_, _)"),
        "{errors}"
    );
}

#[test]
fn every_way_of_loading_is_followed() {
    let main = b":- use_module(lib/shapes). :- use_module(library(assoc)). :- include('../parts/included').
        :- prolog_load_context(directory, Here), atom_concat(Here, '/aliased', Folder),
           asserta(user:file_search_path(own, Folder)).
        :- ensure_loaded(own(found)).
        :- if(exists_source(optional)). :- [optional]. :- endif.
        :- writeln(starting).
        main :- consult(late), forall(part(X), writeln(X)), a ===> B, writeln(B).";
    let files: &[(&str, &[u8])] = &[
        ("src/main.pl", main),
        ("src/lib/shapes.pl", b":- module(shapes, [(===>)/2, op(700, xfx, ===>)]). :- ensure_loaded(inner)."),
        ("src/lib/inner.pl", b"a ===> Singleton :- Other = 1, Singleton = nested."),
        ("parts/included.pl", b":- multifile(part/1). part(included)."),
        ("src/aliased/found.pl", b":- multifile(part/1). part('\x93\xfa\x96\x7b\x8c\xea\x82\xcc')."),
        ("src/optional.pl", b":- multifile(part/1). part(optional)."),
        ("src/late.pl", b":- multifile(part/1). part(late). :- initialization(consult(later))."),
        ("src/later.pl", b":- multifile(part/1). part(later)."),
    ];
    let built = Built::new(files, &["-g", "main"]);
    assert!(built.messages.contains("singleton variable Other"), "{}", built.messages);
    assert_eq!(built.run(&[]), quiet(0, "starting\nincluded\n日本語の\noptional\nlate\nlater\nnested\n"));
}

#[test]
fn included_files_are_read_and_real_files_still_are() {
    let main = b"main(Names) :- forall(member(Name, Names), show(Name)), plugin(P), consult(P), extra.
        show(Name) :- exists_file(Name), read_file_to_string(Name, Text, []), write(Text).
        plugin('data/extra').";
    let files: &[(&str, &[u8])] =
        &[("main.pl", main), ("data/words.txt", b"held "), ("data/extra.pl", b"extra :- write(extra).")];
    let built = Built::new(files, &["--include", "data"]);
    assert!(built.messages.contains("whose name is computed"), "{}", built.messages);
    std::fs::write(built.folder.path().join("main.pl"), "real ").unwrap();
    assert_eq!(built.run(&["data/words.txt", "main.pl"]), quiet(0, "held real extra"));
}

#[test]
fn the_program_starts_exactly_once_and_not_in_the_build() {
    let cases: [(&str, &[&str], &str); 6] = [
        (":- initialization(main).", &[], "main"),
        (":- initialization(main).", &["-g", "main"], "main"),
        (":- initialization(main, main).", &[], "main"),
        (":- initialization(main, main).", &["-g", "write(a)", "-g", "write(b)"], "ab"),
        (":- main, halt.", &[], "main"),
        (":- initialization(write(first)).", &[], "firstmain"),
    ];
    for (start, options, expected) in cases {
        let program = format!("main :- write(main).\n{start}");
        assert_eq!(
            Built::new(&[("p.pl", program.as_bytes())], options).run(&[]),
            quiet(0, expected),
            "{start}"
        );
    }
}

#[test]
fn options_are_kept_and_code_is_compiled() {
    let program = br#"main :- string("s"), repeat, statistics(native_entries, N), N > 0, !, write(native)."#;
    assert_eq!(Built::new(&[("p.pl", program)], &["--dialect=swi"]).run(&[]), quiet(0, "native"));
}

#[test]
fn a_build_that_cannot_succeed_says_why_and_loses_nothing() {
    let files: &[(&str, &[u8])] = &[
        ("good.pl", b"main."),
        ("script", b"main."),
        ("syntax.pl", b"main :- p(."),
        ("lacking.pl", b":- use_module(absent). main."),
        ("facts.pl", b"p."),
        ("app", b"old"),
    ];
    let folder = folder_with(files);
    let cases: [(&[&str], &str); 10] = [
        (&["absent.pl", "-o", "app"], "absent.pl"),
        (&["syntax.pl", "-o", "app"], "syntax error"),
        (&["lacking.pl", "-o", "app"], "absent"),
        (&["facts.pl", "-o", "app"], "no goal to start with"),
        (&["good.pl", "-o", "app", "-g", "mian"], "did you mean main/0?"),
        (&["good.pl", "-o", "app", "--include", "absent"], "cannot read"),
        (&["good.pl", "-o", "good.pl"], "would be overwritten"),
        (&["script"], "would be overwritten"),
        (&["good.pl", "-o", "."], "not a regular file"),
        (&["good.pl", "-o", "absent/app"], "cannot write absent/app"),
    ];
    for (arguments, words) in cases {
        let (status, _, errors) = ronri(folder.path(), &[&["build"], arguments].concat());
        assert!(status != 0 && errors.contains(words), "{arguments:?}: {errors}");
    }
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), files.len());
    assert!(files.iter().all(|(name, bytes)| std::fs::read(folder.path().join(name)).unwrap() == *bytes));
}

#[test]
fn the_man_page_and_the_completions_know_every_option() {
    let here = Path::new(".");
    let (status, page, _) = ronri(here, &["man"]);
    assert_eq!(status, 0);
    for words in [".TH ronri 1", r"\-\-stack\-limit", ".SS ronri build", r"\-\-include", "130 after Ctrl"] {
        assert!(page.contains(words), "{words}");
    }
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let (status, script, _) = ronri(here, &["completions", shell]);
        assert!(status == 0 && script.contains("stack-limit") && script.contains("include"), "{shell}");
    }
    let script = "source <(\"$0\" completions bash); COMP_WORDS=(ronri build --inc) COMP_CWORD=2; \
        _ronri ronri --inc build; echo ${COMPREPLY[@]}";
    assert_eq!(
        run(Path::new("/bin/bash"), here, &["-c", script, env!("CARGO_BIN_EXE_ronri")]),
        quiet(0, "--include\n")
    );
}
