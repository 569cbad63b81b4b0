//! What the system's predicates demand and guarantee, where their declarations do not say enough or
//! their clauses would hide it. A built-in that is not here is taken to bind anything in its arguments.
//!
//! A row is some flags, a colon, and heads in which `|` separates names. An argument is one of:
//!
//! | Code | Meaning |
//! |---|---|
//! | `_` | left alone |
//! | `i r n a s k l g` | on success a ground integer, float, number, atom, string, constant, list, term |
//! | `+` before a type | demanded ground |
//! | `?` | may be bound to anything, and to parts of the other `?`, `<`, `>` and `=` arguments |
//! | `<` `>` | source and result: the results are ground if the sources are |
//! | `=` | all of them are ground if one is |
//! | `b l` after those | but bound, or a list, in any case |
//! | `~` | kept where any later goal may bind it |
//! | `0` | a goal that is run |
//! | `-` `^` | a goal that is run and undone; with `^` its free variables are then bound |
//! | `t` | a source as that goal leaves it |
//! | `*` | a goal that is run in any state of binding |
//! | `&` | a goal that is run at any later time |
//! | `!` in front | there is one solution at most if all of these are bound, and no partial list |

use crate::kinds::Kinds;
use crate::program::has_bit;
use rustc_hash::FxHashMap;
use std::sync::LazyLock;

const TABLE: &str = r"
total: true|otherwise|!|nl|flush_output|ttyflush|garbage_collect|garbage_collect_atoms
total: write|writeln|writeq|write_canonical|display|print|nl|flush_output|portray_clause(_)
total: write|writeln|writeq|write_canonical|display|print|write_term|portray_clause(_,_)
total: write_term|portray_clause(_,_,_) tab|put_char|put_code|put_byte|put(+g) tab|put_char|put_code|put_byte|put(_,+g)
total: get_char|peek_char(a) get_char|peek_char(_,a) get_code|peek_code|get_byte|peek_byte|get0|get(i)
total: get_code|peek_code|get_byte|peek_byte|get0|get(_,i) read(?) read(_,?) get_time(r) statistics(+a,g)
total: open(_,+a,g) close|set_input|set_output(_) current_input|current_output(g) read_line_to_string(_,k)
total: read_line_to_codes(_,g) retractall|abolish|erase(_) abolish(_,_) op(_,_,_) nb_setval(+a,_) recorda|recordz(_,_)
total: abolish_all_tables abolish_table_subgoals|abolish_module_tables(_)
total: set_flag(_,_) get_flag(_,k) $soft_cut(_) $mark(i) b_setval|nb_linkval(+a,~)
: flag(_,k,_) print_message(_,?) print_message_lines(_,_,?) message_to_codes(?,?,?) listing|statistics listing(_)
: debug|nodebug|debugging|dynamic|discontiguous|multifile(?) absolute_file_name(?,?) absolute_file_name(?,?,?)
many: current_op(i,a,?) current_prolog_flag(a,?) current_predicate|current_module|current_key(?)
many: predicate_property|stream_property|current_char_conversion|prolog_load_context(?,?)
many: current_stream|stream_position_data|clause(?,?,?)
many fetches: nb_current|recorded(?,?) recorded(?,?,?)
fetches: nb_getval|b_getval(+a,?) get_attr(~,+a,?) get_attrs|term_attvars(~,?)
assigns: setarg(+i,?,?) array_set(?,_,?) array_fill(?,?)
permanent: nb_setarg(+i,?,_) array_nb_set(?,_,_)
permanent: nb_linkarg(+i,?,?)
never pure: fail|false
never total pure: throw(_)
never total: halt halt(_)
: var|attvar|acyclic_term|cyclic_term|$check_callable(_) nonvar|compound|callable(?b) is_list(?l) ground(g)
: atom(a) integer(i) float(r) number|rational(n) string(s) atomic(k)
: ==|\==|@<|@>|@=<|@>=|=@=|\=@=|\=|?=|subsumes_term|same_term(_,_) <|>|=<|>=|=:=|=\=(+g,+g)
total: is(n,+g) compare(a,_,_) msort|sort|keysort(<l,>l) sort(+g,+g,<l,>l) term_variables(<,>l)
: succ(i,i) plus(n,n,n) divmod(+i,+i,i,i) unify_with_occurs_check(=,=) $skip_list(i,<,>) $fresh_list(+i,?l)
: functor|compound_name_arity(?b,k,i) =..(=b,=l) numbervars(g) numbervars(g,+i,i)
many: arg|$arg_enumerate(!i,<b,>)
total: atom_length|string_length(+g,i) upcase_atom|downcase_atom(+g,a) string_upper|string_lower|text_to_string(+g,s)
: atom_chars|atom_codes|string_chars|string_codes|name|atom_string|number_string|string_to_atom(g,g) char_code(a,i)
: number_chars|number_codes(n,g) atom_number(g,n) atomic_list_concat(l,k) atomic_list_concat(l,+k,k)
: split_string(+g,+g,+g,l) string_code(+i,+g,i) term_to_atom|term_string(?,g)
many: atom_concat(!k,!k,k) string_concat|text_concat(!g,!g,g) sub_atom|sub_string(+g,!i,!i,i,g) char_type|code_type(g,g)
many pure: between(+i,+k,!i) length(!?l,i) bagof|setof(t,^,>l) aggregate(t,^,>) aggregate(t,t,^,>)
many total pure: repeat
many pure: limit|offset(_,0) call_nth(0,i) distinct|reduced(0) distinct(_,0) findnsols(_,t,-,>l) foreach(-,*)
: initialization|at_halt(*) initialization(*,_)
: tnot|not_exists(-) table|untable(_)
pure: aggregate_all(t,-,>) aggregate_all(t,t,-,>) assertion(-)
many: time(0) call_time(0,?) call_cleanup(0,&)
many delays: freeze|when(~,&)
delays: dif(~,~)
delays: #=|#\=|#<|#>|#=<|#>=|in|ins|in_set|#<==>|#==>|#<==|#\/|#/\|#\|tuples_in|global_cardinality|cumulative(~,~)
delays: #\|all_different|all_distinct|circuit|cumulative|lex_chain|disjoint2(~) chain|serialized(~,~)
delays: sum|element|zcompare|global_cardinality|automaton(~,~,~) scalar_product(~,~,~,~)
many delays: indomain(i) label(g) labeling(~,g)
opaque: load_files(?,?) consult|reconsult|ensure_loaded|use_module|load_files|unload_file(?) use_module|.(?,?)
opaque: make|prolog|break put_attrs(?,?)
";

/// The predicates that have code of their own in the analysis, with the arguments whose shape it reads.
const SPECIAL: &[(&str, &[usize], Special, u64)] = &[
    ("call", &[1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12], Special::Call, 0b1),
    ("catch", &[3], Special::Catch, 0b101),
    ("apply", &[2], Special::Apply, 0b11),
    ("phrase", &[2, 3], Special::Phrase, 0b1),
    ("call_dcg", &[3], Special::Phrase, 0b1),
    (">>", &[2, 3, 4, 5, 6, 7, 8, 9], Special::Lambda, 0b11),
    ("/", &[2, 3, 4, 5, 6, 7, 8, 9], Special::SharingLambda, 0b11),
    ("\\", &[1, 2, 3, 4, 5, 6, 7, 8], Special::CurriedLambda, 0b1),
    ("=", &[2], Special::Unify, 0),
    ("copy_term", &[2], Special::Copy, 0),
    ("$bag_open", &[1], Special::BagOpen, 0),
    ("$bag_add", &[1], Special::BagAdd, 0),
    ("$bag_close", &[1, 2], Special::BagClose, 0),
    ("assert", &[1, 2], Special::Assert, 0b1),
    ("asserta", &[1, 2], Special::Assert, 0b1),
    ("assertz", &[1, 2], Special::Assert, 0b1),
    ("retract", &[1], Special::Inspect, 0b1),
    ("clause", &[2], Special::Inspect, 0b1),
    ("put_attr", &[3], Special::PutAttribute, 0b10),
    ("format", &[1, 2], Special::Format(0), 0b1),
    ("format", &[3], Special::Format(1), 0b10),
    ("debug", &[3], Special::Format(1), 0b10),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Special {
    Call,
    Catch,
    Apply,
    Phrase,
    Lambda,
    SharingLambda,
    CurriedLambda,
    Unify,
    Copy,
    BagOpen,
    BagAdd,
    BagClose,
    Assert,
    Inspect,
    PutAttribute,
    /// With the position of the format.
    Format(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Untouched,
    Ground,
    Demanded,
    Open,
    Source,
    Result,
    Twin,
    Kept,
    Goal,
    Trial,
    Grouping,
    Template,
    Repeated,
    Delayed,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Parameter {
    pub role: Role,
    /// What it is on success.
    pub kinds: Kinds,
    pub selects: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Row {
    pub parameters: Vec<Parameter>,
    pub special: Option<Special>,
    /// The arguments whose shape must be known.
    pub shaped: u64,
    /// It does not fail if its results are unbound.
    pub total: bool,
    pub many: bool,
    pub never: bool,
    pub pure: bool,
    /// It brings back terms, and perhaps their delayed goals, from outside its arguments.
    pub fetches: bool,
    pub delays: bool,
    pub assigns: bool,
    /// Its assignments survive backtracking.
    pub permanent: bool,
    /// It may run any goal.
    pub opaque: bool,
}

impl Row {
    /// The arguments that have one of some roles, one bit each.
    pub fn mask(&self, roles: &[Role]) -> u64 {
        let found = self.parameters.iter().enumerate().filter(|(_, it)| roles.contains(&it.role));
        found.fold(0, |mask, (position, _)| mask | 1 << position)
    }
}

fn parameter(code: &str) -> Parameter {
    let mut parameter = Parameter { role: Role::Ground, kinds: Kinds::ANY, selects: false };
    for letter in code.chars() {
        match letter {
            '!' => parameter.selects = true,
            '_' => parameter.role = Role::Untouched,
            '+' => parameter.role = Role::Demanded,
            '?' => parameter.role = Role::Open,
            '<' => parameter.role = Role::Source,
            '>' => parameter.role = Role::Result,
            '=' => parameter.role = Role::Twin,
            '~' => parameter.role = Role::Kept,
            '0' => parameter.role = Role::Goal,
            '-' => parameter.role = Role::Trial,
            '^' => parameter.role = Role::Grouping,
            't' => parameter.role = Role::Template,
            '*' => parameter.role = Role::Repeated,
            '&' => parameter.role = Role::Delayed,
            'i' => parameter.kinds = Kinds::INTEGER,
            'r' => parameter.kinds = Kinds::FLOAT,
            'n' => parameter.kinds = Kinds::NUMBER,
            'a' => parameter.kinds = Kinds::ATOM,
            's' => parameter.kinds = Kinds::STRING,
            'k' => parameter.kinds = Kinds::ATOMIC,
            'l' => parameter.kinds = Kinds::LIST,
            'g' | 'b' => parameter.kinds = Kinds::BOUND,
            _ => unreachable!("{letter} is no code of the table"),
        }
    }
    parameter
}

fn row(flags: &str, codes: &str) -> Row {
    let has = |flag| flags.split(' ').any(|word| word == flag);
    let mut row = Row {
        parameters: codes.split_terminator(',').map(parameter).collect(),
        total: has("total"),
        many: has("many"),
        never: has("never"),
        pure: has("pure"),
        fetches: has("fetches"),
        delays: has("delays"),
        assigns: has("assigns") || has("permanent"),
        permanent: has("permanent"),
        opaque: has("opaque"),
        ..Row::default()
    };
    row.shaped = row.mask(&[Role::Goal, Role::Trial, Role::Grouping, Role::Repeated, Role::Delayed]);
    row
}

static ROWS: LazyLock<FxHashMap<(&str, usize), Row>> = LazyLock::new(|| {
    let mut rows = FxHashMap::default();
    for (flags, heads) in TABLE.lines().filter_map(|line| line.split_once(": ")) {
        for head in heads.split(' ') {
            let (names, codes) = head.trim_end_matches(')').split_once('(').unwrap_or((head, ""));
            let row = row(flags, codes);
            rows.extend(names.split('|').map(|name| ((name, row.parameters.len()), row.clone())));
        }
    }
    for &(name, arities, special, shaped) in SPECIAL {
        let row = Row { special: Some(special), shaped, ..Row::default() };
        rows.extend(arities.iter().map(|&arity| ((name, arity), row.clone())));
    }
    rows
});

pub(crate) fn lookup(name: &str, arity: usize) -> Option<Row> {
    let rows: &FxHashMap<(&str, usize), Row> = &ROWS;
    rows.get(&(name, arity)).cloned()
}

/// The row for a built-in of which only the declaration is known.
pub(crate) fn declared(arity: usize, inputs: u64, pure: bool, control: bool) -> Row {
    let parameter = |position| parameter(if has_bit(inputs, position) { "?b" } else { "?" });
    Row {
        parameters: (0..arity).map(parameter).collect(),
        pure,
        many: control,
        opaque: control && !pure,
        ..Row::default()
    }
}

/// The name and arity of each predicate that the analysis knows by its name.
pub fn summarised_predicates() -> impl Iterator<Item = (&'static str, usize)> {
    ROWS.keys().copied()
}
