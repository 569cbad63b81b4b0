% Unit tests. Each test body becomes a predicate of its own, so it runs as any other clause does.

:- module(plunit, [begin_tests/1, begin_tests/2, end_tests/1, run_tests/0, run_tests/1]).

% open_unit(Unit, File, Outer): the unit being loaded, and the module that it interrupts.
:- dynamic(open_unit/3).
% unit(Unit, File, Module, Options)
:- dynamic(unit/4).
% test_case(Unit, File, Line, Name, Options, Goal)
:- dynamic(test_case/6).
:- dynamic(last_serial/1).

%! begin_tests(+Unit)
%  Starts a unit: up to end_tests/1, clauses go into a module of its own, and those of test/1 and
%  test/2 are tests.
begin_tests(Unit) :-
    begin_tests(Unit, []).

%! begin_tests(+Unit, +Options)
%  Starts a unit with setup(Goal), cleanup(Goal), condition(Goal) or blocked(Reason).
begin_tests(Unit, Options) :-
    (   atom(Unit) -> true ; must_be(atom, Unit) ),
    prolog_load_context(source, File),
    (   retract(open_unit(_, File, Outer)) -> true ; prolog_load_context(module, Outer) ),
    unit_module(Unit, File, Module),
    retractall(unit(Unit, File, _, _)),
    retractall(test_case(Unit, File, _, _, _, _)),
    option_list(Options, List),
    assertz(unit(Unit, File, Module, List)),
    asserta(open_unit(Unit, File, Outer)),
    '$extend_module'(Module, Outer),
    inherit_operators(Module, Outer),
    '$set_source_module'(Module).

% Units of one name in several files are told apart by a number.
unit_module(Unit, File, Module) :-
    (   unit(Unit, File, Known, _)
    ->  Module = Known
    ;   between(1, inf, Count),
        (   Count =:= 1 -> Parts = [plunit, Unit] ; Parts = [plunit, Unit, Count] ),
        atomic_list_concat(Parts, '_', Module),
        \+ unit(_, _, Module, _)
    ->  true
    ).

% Every module has those of user already.
inherit_operators(Module, Outer) :-
    forall(( Outer \== user, current_op(Priority, Type, Outer:Name), \+ current_op(Priority, Type, Module:Name) ),
           op(Priority, Type, Module:Name)).

%! end_tests(+Unit)
%  Ends the unit that begin_tests/1 started.
end_tests(Unit) :-
    (   retract(open_unit(Unit, _, Outer))
    ->  '$set_source_module'(Outer)
    ;   throw(error(existence_error(open_unit, Unit), context(end_tests/1, _)))
    ).

option_list(Options, List) :-
    (   is_list(Options) -> List = Options ; List = [Options] ).

expand_test(Name, Options, Body, (Head :- Body)) :-
    prolog_load_context(source, File),
    open_unit(Unit, File, _),
    !,
    source_location(_, Line),
    (   retract(last_serial(Last)) -> Serial is Last+1 ; Serial = 1 ),
    assertz(last_serial(Serial)),
    atomic_list_concat(['test ', Serial, ' of ', Unit], Predicate),
    term_variables(Name-Options, Shared),
    Head =.. [Predicate, Shared],
    option_list(Options, List),
    assertz(test_case(Unit, File, Line, Name, List, Head)).

%! run_tests
%  Runs every loaded test and prints a count; fails if a test failed or none ran.
run_tests :-
    findall(Outcome, unit_outcome(_, _, Outcome), Outcomes),
    summarise(Outcomes).

%! run_tests(+Selection)
%  As run_tests/0 for a Unit, a Unit:Test, a Unit:Tests list, or a list of these.
run_tests(Selection) :-
    findall(Outcome, (selected(Selection, Unit, Name), unit_outcome(Unit, Name, Outcome)), Outcomes),
    summarise(Outcomes).

selected(Selection, Unit, Name) :-
    option_list(Selection, Parts),
    element(Parts, Part),
    (   nonvar(Part), Part = Unit:Tests
    ->  option_list(Tests, Names),
        element(Names, Name)
    ;   Unit = Part
    ),
    must_be(atom, Unit),
    (   unit(Unit, _, _, _) -> true ; existence_error(unit_test, Unit) ).

summarise(Outcomes) :-
    count(Outcomes, passed, 0, Passed),
    count(Outcomes, failed, 0, Failed),
    count(Outcomes, blocked, 0, Blocked),
    (   Blocked > 0 -> format(user_output, '~N~d blocked~n', [Blocked]) ; true ),
    format(user_output, '~N~d passed, ~d failed~n', [Passed, Failed]),
    flush_output(user_output),
    Passed > 0,
    Failed =:= 0.

count([], _, Count, Count).
count([Outcome|Outcomes], Wanted, Count0, Count) :-
    (   Outcome == Wanted -> Count1 is Count0+1 ; Count1 = Count0 ),
    count(Outcomes, Wanted, Count1, Count).

% Outcome is passed, failed or blocked, for each test in turn.
unit_outcome(Unit, Name, Outcome) :-
    unit(Unit, File, Module, Options),
    guarded(Options, Module, unit(File, Unit), test_outcome(Unit, File, Module, Name), Outcome).

test_outcome(Unit, File, Module, Name, Outcome) :-
    test_case(Unit, File, Line, Name, Options, Goal),
    Place = test(File, Line, Unit, Name, Values),
    (   option_in(Options, forall(Generator))
    ->  term_variables(Generator, Values),
        catch(findall(Values, Module:Generator, Instances), Ball, true)
    ;   Instances = [[]]
    ),
    (   nonvar(Ball)
    ->  report(Place, 'forall raised ~W'-Ball, Outcome)
    ;   element(Instances, Values),
        guarded(Options, Module, Place, judge(Options, Module, Goal, Place), Outcome)
    ).

% Calls Run between the setup and the cleanup that Options give, unless they rule it out.
guarded(Options, _, _, _, Outcome) :-
    ( option_in(Options, blocked(_)) ; option_in(Options, fixme(_)) ),
    !,
    Outcome = blocked.
guarded(Options, Module, Place, Run, Outcome) :-
    step(Options, condition(Condition), Module:Condition, Allowed),
    Allowed \== false,
    (   Allowed == true
    ->  step(Options, setup(Setup), Module:Setup, Prepared),
        (   Prepared == true
        ->  run_and_clean(Options, Module, Place, Run, Outcome)
        ;   report(Place, 'setup ended with ~W'-Prepared, Outcome)
        )
    ;   report(Place, 'condition ended with ~W'-Allowed, Outcome)
    ).

run_and_clean(_, _, _, Run, Outcome) :-
    call(Run, Outcome).
run_and_clean(Options, Module, Place, _, Outcome) :-
    step(Options, cleanup(Cleanup), Module:Cleanup, Cleaned),
    Cleaned \== true,
    report(Place, 'cleanup ended with ~W'-Cleaned, Outcome).

step(Options, Option, Goal, Result) :-
    (   option_in(Options, Option) -> attempt(Goal, Result) ; Result = true ).

attempt(Goal, Result) :-
    (   catch(Goal, Ball, true)
    ->  ( var(Ball) -> Result = true ; Result = exception(Ball) )
    ;   Result = false
    ).

judge(Options, Module, Goal, Place, Outcome) :-
    expectation(Options, true([]), Expected),
    (   Entry = '$enter'(Module:Goal),
        catch(fault(Expected, Options, Module, Entry, Place, Fault), Ball, Fault = 'raised ~W'-Ball)
    ->  true
    ;   Fault = 'malformed expectation ~W'-Options
    ),
    (   Fault == none -> Outcome = passed ; report(Place, Fault, Outcome) ).

expectation([], Expected, Expected).
expectation([Option|Options], Expected0, Expected) :-
    (   nonvar(Option), expects(Option, Expected0, Expected1)
    ->  expectation(Options, Expected1, Expected)
    ;   Expected = unknown(Option)
    ).

expects(true(Check), true(Checks), true([Check|Checks])).
expects(fail, _, false).
expects(false, _, false).
expects(throws(Ball), _, throws(Ball)).
expects(error(Formal), _, throws(error(Formal, _))).
expects(error(Formal, Context), _, throws(error(Formal, Context))).
expects(all(Comparison), _, answers(=, Comparison)).
expects(set(Comparison), _, answers(sort, Comparison)).
expects(Check, true(Checks), true([Check|Checks])) :-
    functor(Check, Name, 2),
    option_in([==, =, =:=, =@=, \==, \=, =\=, \=@=, <, >, =<, >=], Name).
expects(Option, Expected, Expected) :-
    option_in([true, nondet, setup(_), cleanup(_), condition(_), forall(_), sto(_)], Option).

% Fault is none, mismatch(Expected, Found) or Format-Term.
fault(true(Checks), Options, Module, Goal, Place, Fault) :-
    (   call_cleanup(Module:Goal, Finished = true),
        (   var(Finished), \+ option_in(Options, nondet)
        ->  tell_user(warning, Place, '~W with a choice point'-succeeded)
        ;   true
        )
    ->  first_false(Checks, Module, Fault)
    ;   Fault = '~W'-failed
    ).
fault(false, _, Module, Goal, _, Fault) :-
    (   Module:Goal -> Fault = '~W, but should fail'-succeeded ; Fault = none ).
fault(throws(Expected), _, Module, Goal, _, Fault) :-
    attempt(Module:Goal, Result),
    (   subsumes_term(exception(Expected), Result)
    ->  Fault = none
    ;   Fault = mismatch(exception(Expected), Result)
    ).
fault(answers(Arrange, Comparison), _, Module, Goal, _, Fault) :-
    Comparison =.. [Test, Template, Listed],
    findall(Template, Module:Goal, Found),
    call(Arrange, Found, Answers),
    call(Arrange, Listed, Expected),
    (   agree(Answers, Expected, Module:Test) -> Fault = none ; Fault = mismatch(Expected, Answers) ).
fault(unknown(Option), _, _, _, _, 'unknown option ~W'-Option).

first_false([], _, none).
first_false([Check|Checks], Module, Fault) :-
    (   Module:Check -> first_false(Checks, Module, Fault) ; Fault = 'wrong answer: ~W is false'-Check ).

agree([], [], _).
agree([Answer|Answers], [Wanted|Expected], Test) :-
    call(Test, Answer, Wanted),
    agree(Answers, Expected, Test).

report(Place, Fault, failed) :-
    tell_user(error, Place, Fault).

tell_user(Kind, Place, Fault) :-
    flush_output(user_output),
    format(user_error, '~N~w: ', [Kind]),
    write_place(Place),
    write_fault(Fault),
    nl(user_error).

write_place(unit(File, Unit)) :-
    format(user_error, '~w: unit ~q: ', [File, Unit]).
write_place(test(File, Line, Unit, Name, Values)) :-
    format(user_error, '~w:~d: test ~q', [File, Line, Unit:Name]),
    (   Values == [] -> true ; write_fault(' for ~W'-Values) ),
    write(user_error, ': ').

write_fault(mismatch(Expected, Found)) :-
    write_fault('expected ~W'-Expected),
    write_fault(', got ~W'-Found).
write_fault(Format-Term) :-
    format(user_error, Format, [Term, [quoted(true), max_depth(30)]]).

% These two keep a test run from loading library(lists), which may be what is under test.
option_in(Options, Option) :-
    element(Options, Candidate),
    nonvar(Candidate),
    Candidate = Option,
    !.

element([Element|_], Element).
element([_|Elements], Element) :-
    element(Elements, Element).

:- multifile(system:term_expansion/2).
:- dynamic(system:term_expansion/2).

system:term_expansion((Head :- Body), Clause) :-
    nonvar(Head),
    (   Head = test(Name) -> Options = [] ; Head = test(Name, Options) ),
    expand_test(Name, Options, Body, Clause).
system:term_expansion(test(Name), Clause) :-
    expand_test(Name, [], true, Clause).
system:term_expansion(test(Name, Options), Clause) :-
    expand_test(Name, Options, true, Clause).
