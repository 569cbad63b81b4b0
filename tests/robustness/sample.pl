% Calls every predicate of a group with seeded samples of awkward arguments, in an engine that can reach
% nothing outside itself. Each call is noted in a report first, to show where a crash happened.

:- module(sample, [sample/5]).

:- use_module(library(lists)).
:- use_module(library(apply)).
:- use_module(library(assoc)).
:- use_module(library(random)).
:- use_module(library(solution_sequences)).
:- use_module(pools).

%!  sample(+Group, +Seed, +Count, +First, +File)
%   Makes Count calls of each predicate, and starts at the call that is numbered First. File gets a line
%   for each call, a line that starts with `!` for each fault, and at last `done`.
sample(Group, Seed, Count, First, File) :-
    open(File, write, Report),
    set_prolog_flag(table_space, 4000000),
    prepare(Group),
    '$isolate',
    findall(Subject, subject(Group, Subject), Found),
    (   Group = examples(_) -> Subjects = Found ; sort(Found, Subjects) ),
    forall(( member(example(Goal), Subjects), \+ catch(examples:Goal, _, fail) ), note(Report, '! ~q is no example', [Goal])),
    huge_terms(Huge),
    forall(( nth0(Index, Subjects, Subject),
             Low is max(First, Index * Count), High is (Index + 1) * Count - 1, Low =< High,
             odd_terms(Odd), usual_terms(Usual),
             between(Low, High, Number) ),
           ( Mixed is Seed * 1000003 + Number,
             set_random(seed(Mixed)),
             probe(Subject, pools(Usual, Odd, Huge), Number, Report) )),
    note(Report, 'done', []).

% A database in memory is the one thing that a probe can reach.
prepare(examples(Feature)) :-
    !,
    module_property(sample, file(File)),
    file_directory_name(File, Folder),
    directory_file_path(Folder, examples, Examples),
    use_module(Examples),
    (   Feature == sql -> connect(sqlite(':memory:')), sql('CREATE TABLE numbers (name text, value integer)') ; true ).
prepare(_).

subject(examples(Feature), example(Goal)) :- example(Feature, Goal).
subject(built_in(Part, Parts), system:Name/Arity) :-
    predicate_property(system:Head, built_in),
    functor(Head, Name, Arity),
    term_hash(Name, Hash),
    Hash mod Parts =:= Part.
subject(library(Path, Module), Module:Name/Arity) :-
    use_module(library(Path), []),
    module_property(Module, exports(Exports)),
    member(Name/Arity, Exports).

probe(Subject, Pools, Number, Report) :-
    goal(Subject, Pools, Module:Goal, Labels),
    functor(Goal, Name, Arity),
    note(Report, '~d ~q ~w', [Number, Name/Arity, Labels]),
    % A library predicate may rightly run for ever, as member/2 does on a cyclic list, but it can be stopped.
    catch(call_with_time_limit(0.01, forall(limit(3, Module:Goal), true)), Ball, true),
    (   '$is_monitored' -> nodebug ; true ),
    (   ( var(Ball) ; is_expected(Ball, Name) ) -> true
    ;   note(Report, '! ~q ~w threw ~W', [Name/Arity, Labels, Ball, [quoted(true), max_depth(6)]])
    ).

goal(Module:Name/Arity, Pools, Module:Goal, Labels) :-
    length(Pairs, Arity),
    arguments(Pairs, Pools),
    maplist(pair, Pairs, Labels, Arguments),
    Goal =.. [Name|Arguments].
goal(example(Example), pools(_, Odd, Huge), examples:Goal, [Path, Label, Text]) :-
    findall(Path, place(Example, Path), [_|Paths]),
    random_member(Path, Paths),
    (   maybe(0.1) -> random_member(Label-Term, Huge) ; random_member(Label-Term, [unbound-_, zero-0, atom-a|Odd]) ),
    replaced(Path, Example, Term, Goal),
    format(atom(Text), '~W', [Example, [max_depth(5)]]).

% Path has the argument positions that lead to a subterm.
place(_, []).
place(Term, [Position|Path]) :-
    compound(Term), functor(Term, _, Arity), between(1, Arity, Position), arg(Position, Term, Argument), place(Argument, Path).

replaced([], _, New, New).
replaced([Position|Path], Term, New, Changed) :-
    Term =.. [Name|Arguments],
    nth1(Position, Arguments, Argument, Others),
    replaced(Path, Argument, New, Inner),
    nth1(Position, Replaced, Inner, Others),
    Changed =.. [Name|Replaced].

pair(Label-Term, Label, Term).

% Most arguments are usual ones, so that an awkward one gets past the checks on the others.
arguments([], _).
arguments([Pair|Pairs], Pools) :-
    Pools = pools(Usual, Odd, Huge),
    random_between(1, 100, Draw),
    (   Draw =< 25 -> Pair = unbound-_
    ;   Draw =< 65 -> random_member(Pair, Usual)
    ;   Draw =< 97 -> random_member(Pair, Odd)
    ;   random_member(Pair, Huge)
    ),
    arguments(Pairs, Pools).

is_expected(time_limit_exceeded, _).
is_expected(error(Formal, Context), _) :-
    nonvar(Formal),
    \+ subsumes_term(context(_, 'internal error in a built-in predicate'), Context).
is_expected(_, Name) :- memberchk(Name, [throw, raise_exception, abort, '$abandon', '$length_error', '$load_error']).

note(Report, Format, Arguments) :- format(Report, Format, Arguments), nl(Report), flush_output(Report).
