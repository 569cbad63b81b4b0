//! Every special store behaves as the general one does, under random updates, open enumerations and
//! broken declarations. `RONRI_RANDOM_PROGRAMS` and `RONRI_RANDOM_SEED` work as for the random programs.

#[path = "random/settings.rs"]
mod settings;

use std::fmt::Write;

const INTEGERS: &str =
    "1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24";
const SPARSE: &str =
    "-7, 0, 64, 128, 4096, 1048576, 1099511627776, 2199023255552, 77, 78, 79, 80, 81, 82, 83";
const COLOURS: &str = "red, green, blue";
const MIXED: &str = "1, 2, 3, 4, a, b, c, d, e, f, g, h, i, j, k, l";
const TERMS: &str = "1, 2, a, b, f(1), f(2), g(a, [b]), 1.5, 12345678901234567890123, [x], 7, 8, 9, c";

/// A declaration, the values of each argument, and how a program keeps to it.
#[derive(Clone, Copy)]
struct Store {
    arguments: &'static str,
    properties: &'static str,
    values: &'static [&'static str],
    /// How many of the first arguments are exclusive together, and how many must be bound in a call.
    key: usize,
    inputs: usize,
    max: Option<usize>,
    has_rules: bool,
}

const fn store(
    arguments: &'static str,
    properties: &'static str,
    values: &'static [&'static str],
    key: usize,
) -> Store {
    Store { arguments, properties, values, key, inputs: 0, max: None, has_rules: false }
}

const STORES: [Store; 24] = [
    Store { max: Some(1), ..store("", "flag", &[], 0) },
    Store { max: Some(1), ..store("io(v, integer)", "variable", &[INTEGERS], 0) },
    Store { max: Some(1), ..store("io(v, term), io(w, atom)", "max=1", &[TERMS, COLOURS], 0) },
    Store { max: Some(1), ..store("io(v, atom([red, green, blue]))", "max=1, known", &[COLOURS], 0) },
    Store { max: Some(1), has_rules: true, ..store("io(v, atom)", "max=1, known", &[COLOURS], 0) },
    store("io(k, integer(1, 24), excl)", "unit_clause", &[INTEGERS], 1),
    Store { inputs: 1, ..store("in(k, integer(1, 24), excl)", "unit_clause", &[INTEGERS], 1) },
    store("io(k, integer(1, 24), excl)", "unit_clause, priority=space", &[INTEGERS], 1),
    store("io(k), io(v)", "array(1, 24)", &[INTEGERS, COLOURS], 1),
    Store {
        max: Some(12),
        ..store("io(k, integer(1, 24), excl), out(v, term)", "max=12", &[INTEGERS, TERMS], 1)
    },
    store("io(k, integer, excl), io(v, integer)", "interval=short", &[SPARSE, INTEGERS], 1),
    store("io(k, integer, excl), io(v, integer)", "interval=long", &[SPARSE, INTEGERS], 1),
    store("io(k, [integer(1, 4), atom], excl), io(v)", "unit-clause", &[MIXED, COLOURS], 1),
    store("io(k, [integer(1, 4), atom], excl)", "+unit_clause", &[MIXED], 1),
    Store { has_rules: true, ..store("io(k, term, excl), io(v)", "unknown", &[TERMS, COLOURS], 1) },
    store("io(x, integer), io(y, atom), io(v)", "excl=[x, y]", &[INTEGERS, COLOURS, COLOURS], 2),
    store("io(k, atom, excl), out(v, integer)", "known, unit_clause", &[COLOURS, "1, 2, 3"], 1),
    Store { has_rules: true, ..store("io(k, integer), io(v)", "known", &["1, 2, 3, 4", COLOURS], 0) },
    store("io(x, integer), io(y)", "queue", &[INTEGERS, COLOURS], 0),
    store("io(x, integer), io(y)", "stack", &[INTEGERS, COLOURS], 0),
    store("io(x, term)", "stack, interval=long", &[TERMS], 0),
    store("io(k, integer(1, 24), excl), io(v)", "queue", &[INTEGERS, COLOURS], 1),
    Store {
        inputs: 1,
        has_rules: true,
        max: Some(40),
        ..store("in(k), io(v)", "max=40", &[TERMS, INTEGERS], 0)
    },
    store("io(x), io(y)", "call=implicit", &[MIXED, TERMS], 0),
];

/// Runs anywhere that has `nb_setval/2`. Each step may run others while its enumeration is open.
const DRIVER: &str = "
:- style_check(-singleton).
:- dynamic(rash/0).
pick(N, K) :- nb_getval(seed, S0), S is (S0 * 1103515245 + 12345) mod 2147483648, nb_setval(seed, S), K is (S >> 8) mod N.
one_of(List, X) :- length(List, N), pick(N, K), nth0(K, List, X).
note(T) :- write(T), nl.
steps(P, Depth, Count) :- ( between(1, Count, _), call(P, Depth), fail ; true ).
inside(P, Depth) :- ( Depth < 2, pick(4, 0) -> Deeper is Depth + 1, steps(P, Deeper, 3) ; true ).
count(Goal, N) :- findall(x, Goal, All), length(All, N).
";

fn head(name: &str, arguments: impl IntoIterator<Item = String>) -> String {
    let arguments: Vec<String> = arguments.into_iter().collect();
    if arguments.is_empty() { name.into() } else { format!("{name}({})", arguments.join(", ")) }
}

fn split(values: &str) -> impl Iterator<Item = &str> {
    values.split(", ")
}

impl Store {
    fn has(&self, word: &str) -> bool {
        split(self.properties).any(|property| property == word)
    }

    /// The bodies of the steps. `A0` and up are values, and `X0` and up are new variables.
    fn steps(&self, name: &str) -> Vec<String> {
        let arity = self.values.len();
        let with = |bound: usize, rest: &dyn Fn(usize) -> String| {
            head(name, (0..arity).map(|at| if at < bound { format!("A{at}") } else { rest(at) }))
        };
        let [full, keyed, open] =
            [arity, self.key.max(self.inputs).max(1), 0].map(|it| with(it, &|at| format!("X{at}")));
        let [by_key, any] = [self.key, 0].map(|bound| with(bound, &|_| "_".into()));
        let callable = if self.inputs > 0 { &keyed } else { &open };
        let mut may_add = vec![if self.key > 0 { format!("\\+ {by_key}") } else { "true".into() }];
        may_add.push(match self.max {
            Some(1) => format!("\\+ {any}"),
            max => format!(
                "pick(4, K), ( K > 0, {} -> true ; count(clause({any}, _), N), N < {} )",
                max.is_none() && self.key > 0,
                max.unwrap_or(40)
            ),
        });
        let may_add = may_add.join(", ");
        let adders: &[&str] = match () {
            () if self.has("queue") => &["assertz"],
            () if self.has("stack") => &["asserta"],
            () => &["assertz", "asserta"],
        };
        let mut steps = Vec::new();
        for add in adders.iter().cycle().take(6) {
            steps.push(format!("( {may_add} -> {add}({full}) ; true )"));
        }
        let (add, inside) = (adders[0], format!("inside(step_{name}, D), fail ; true"));
        steps.extend([
            format!("( {may_add} -> G = {add}({full}), call(G) ; true )"),
            format!("( {may_add} -> {add}({full}, R), steps(step_{name}, 2, 2), ( catch(clause(H, _, R), _, fail) -> note(H) ; true ) ; true )"),
            format!("( {full} -> note(yes) ; note(no) )"),
            format!("( {keyed} -> note({keyed}) ; note(none) )"),
            format!("( {callable}, T = t({callable}), T @> t({full}) -> note(T) ; note(least) )"),
            format!("{callable}, {callable} \\== {full}, !, note({callable})"),
            format!("T = {callable}, pick(2, _), ( {callable}, {callable} @< {full} -> note(T) ; note(greatest) )"),
            format!("( {keyed}, note({keyed}), {inside} )"),
            format!("( {callable}, note({callable}), {inside} )"),
            format!("( pick(3, 0), clause({open}, _), note({open}), {inside} )"),
            format!("retract({open}), !, note({open})"),
            format!("functor(T, {name}, {arity}), T = {open}, retract({open}), !, note(T)"),
            format!("( pick(12, 0) -> retractall({any}) ; true )"),
            format!("( pick(3, 0) -> retractall({}) ; true )", with(self.key.max(1), &|_| "_".into())),
        ]);
        if adders.len() > 1 {
            steps.extend([
                format!("( retract({keyed}) -> note({keyed}) ; true )"),
                format!("( retract({full}), note(gone), {inside} )"),
                format!("( pick(10, 0), retract({open}), note({open}), {inside} )"),
            ]);
        }
        if arity > 1 && self.inputs == 0 {
            let (same, last) = (
                with(0, &|_| "X".into()),
                with(0, &|at| if at == arity - 1 { format!("A{at}") } else { format!("X{at}") }),
            );
            steps.extend([same, last].map(|goal| format!("( {goal}, note({goal}), {inside} )")));
        }
        if self.has_rules {
            steps.push(format!("( {may_add} -> {add}(({full} :- note(rule))) ; true )"));
            steps.push(format!("( retract(({keyed} :- note(_))) -> note(rule_gone) ; true )"));
        }
        steps.push(format!("( {keyed} -> again_{name}(5, {keyed}, 0, Count), note(Count) ; true )"));
        let strange = with(0, &|_| "strange(1)".into());
        let rash = [
            format!("assertz({full})"),
            format!("asserta({full})"),
            format!("assertz({strange})"),
            format!("assertz(({full} :- fail))"),
            format!("retract({full})"),
            open.clone(),
        ];
        steps.extend(rash.map(|goal| format!("( rash, pick(20, 0), {goal} -> true ; true )")));
        steps
    }

    fn program(&self, name: &str) -> String {
        let (arity, mut text) = (self.values.len(), String::new());
        let subject = head(name, (arity > 0).then(|| self.arguments.into()));
        writeln!(text, ":- dynamic({name}/{arity}).\nproperty({subject}, [dynamic, {}]).", self.properties)
            .unwrap();
        let mut tuples = vec![Vec::new()];
        for values in self.values.iter().filter(|_| self.has("known")) {
            tuples = tuples
                .iter()
                .flat_map(|tuple| split(values).map(|value| [&tuple[..], &[value.to_owned()]].concat()))
                .collect();
        }
        for fact in tuples.into_iter().filter(|_| self.has("known")).map(|tuple| head(name, tuple)) {
            writeln!(text, "preassert({fact}).").unwrap();
            text.extend(self.has_rules.then(|| format!("preassert(({fact} :- note(rule))).\n")));
        }
        // Loops that read a store in every round, and change it in one or in none.
        let read = head(name, (0..arity).map(|at| format!("A{at}")));
        let leave = format!("( N == 3, C > 1, pick(2, 0) -> retractall({read}) ; true )");
        for (again, first, rest) in
            [("again", &*leave, format!("still_{name}(N, T, C, _), ")), ("still", "true", String::new())]
        {
            let (again, found) = (format!("{again}_{name}"), format!("( {read} -> E is C + 1 ; E = C )"));
            writeln!(text, "{again}(0, _, C, C) :- !.").unwrap();
            writeln!(
                text,
                "{again}(N, T, C, R) :- T = {read}, {first}, {found}, {rest}M is N - 1, {again}(M, T, E, R)."
            )
            .unwrap();
        }
        let steps = self.steps(name);
        let choose: String = self
            .values
            .iter()
            .enumerate()
            .map(|(at, values)| format!("one_of([{values}], A{at}), "))
            .collect();
        let values: String = (0..arity).map(|at| format!(", A{at}")).collect();
        writeln!(
            text,
            "step_{name}(D) :- {choose}pick({}, Step), do_{name}(Step, D{values}), !.",
            steps.len()
        )
        .unwrap();
        steps
            .iter()
            .enumerate()
            .for_each(|(number, body)| writeln!(text, "do_{name}({number}, D{values}) :- {body}.").unwrap());
        text
    }
}

/// The program keeps every declaration, says `rash` on standard error, and then stops caring.
fn program(seed: u64) -> String {
    let programs: String =
        STORES.iter().enumerate().map(|(at, store)| store.program(&format!("p{at}"))).collect();
    let all = format!(
        "( between(0, {}, N), atomic_list_concat([step_p, N], P), steps(P, 0, 600), fail ; true )",
        STORES.len() - 1
    );
    format!(
        "{DRIVER}{programs}all :- {all}.\nmain :- nb_setval(seed, {seed}), all, write(user_error, rash), nl(user_error), assertz(rash), all.\n"
    )
}

fn run(program: &str, flags: &[&str]) -> [String; 2] {
    let file = tempfile::Builder::new().suffix(".pl").tempfile().unwrap();
    std::fs::write(&file, program).unwrap();
    let mut command = settings::ronri();
    let output =
        command.args(flags).args(["-q", "-g", "main", "-t", "halt"]).arg(file.path()).output().unwrap();
    let printed = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    assert!(output.status.success(), "{flags:?}: {}\n{}", output.status, printed[1]);
    printed
}

#[test]
fn special_stores_match_the_general_one() {
    for seed in settings::seeds(4) {
        let program = program(seed);
        let [expected, complaints] = run(&program, &["--tier=bytecode", "--without=declarations"]);
        assert_eq!(complaints, "rash\n");
        assert!(expected.lines().count() > 20_000, "the steps have answers");
        let [_, warnings] = run(&program, &["--tier=bytecode"]);
        assert!(warnings.starts_with("rash\n"), "seed {seed} breaks no declaration at first:\n{warnings}");
        let counts = (0..STORES.len()).map(|at| warnings.matches(&format!("declaration of p{at}/")).count());
        assert!(counts.clone().all(|count| count <= 1) && counts.sum::<usize>() >= 18, "{warnings}");

        let warm_up = format!("--warm-up={}", [0, 3, 10, 1][seed as usize % 4]);
        let extra = ["--without=declarations", "--gc-stress", "--without=modes", "--without=rewrite"]
            [seed as usize % 4];
        for flags in
            [&["--tier=bytecode"][..], &["--tier=native", &warm_up], &["--tier=native", &warm_up, extra]]
        {
            let [printed, complaints] = run(&program, flags);
            let line = expected.lines().zip(printed.lines()).position(|(wanted, got)| wanted != got);
            assert!(printed == expected, "seed {seed} with {flags:?} differs at line {line:?}");
            let broken = |text: &str| {
                text.lines().filter(|it| it.starts_with("warning")).collect::<Vec<_>>().join("\n")
            };
            assert!(
                flags.contains(&"--without=declarations") || broken(&complaints) == broken(&warnings),
                "seed {seed} with {flags:?}:\n{complaints}"
            );
        }
    }
}
