% The debugger's ports, as a hook receives them, and that it changes no answer.

:- use_module(support/scratch).

:- dynamic((passed/3, order/3, query/0, item/1, row/2)).

port_hook(Port, Goal, Details, Action) :-
    copy_term_nat(Goal-Details, Copy-Facts),
    assertz(passed(Port, Copy, Facts)),
    (   retract(order(Port, Goal, Wanted)) -> Action = Wanted ; true ).

% The ports that running Goal to its first answer shows.
ports(Visible, Goal, Ports) :-
    retractall(passed(_, _, _)),
    visible(Visible),
    ignore(catch(Goal, _, true)),
    nodebug, nospyall, remove_breakpoint(_, _),
    findall(Port:Shown, passed(Port, Shown, _), Ports).

detail(Port, Detail) :- passed(Port, _, Details), member(Detail, Details).

% Each query is a clause of its own, in which the goals after trace/0 have no others around them.
traced(Goal) :- assertz((query :- trace, Goal, notrace), Reference), call_cleanup(query, erase(Reference)).

same_answers(Goal) :-
    findall(Goal, Goal, Plain),
    Plain \== [],
    visible(none),
    trace,
    findall(Goal, Goal, Traced),
    nodebug,
    Traced =@= Plain.

digit(1).
digit(2).
digit(3).

pair(X, X).

first(X) :- digit(X), !.

doubled(X, Y) :-
    digit(X),
    Y is 2 * X.

middle(X, Z) :- digit(X), trace, Y is X + 1, ( Y > 2 -> Z = Y ; fail ), !, notrace, digit(_).

switch_on :- trace.

after_switch :- switch_on, digit(1), notrace.

spying :- spy(digit/1), doubled(2, _).

control(cut(X)) :- ( digit(X), X > 1, ! ; X = none ).
control(cut(never)).

constructs(X-Y) :- ( digit(X) *-> ( X > 1 -> Y = big ; Y = small ) ; X = none ), \+ X = 2.
constructs(X) :- call(( digit(X), ! )).
constructs(X) :- Cut = !, digit(X), Cut.
constructs(X) :- user:( digit(X), X > 1, ! ).
constructs(never).

gathered(K-Vs) :- bagof(V, Z^( digit(K), digit(V), digit(Z), V + Z < K + 1 ), Vs).
gathered(N) :- aggregate_all(count, digit(_), N), forall(digit(X), X < 4).
gathered(Ys) :- maplist([X, Y]>>doubled(X, Y), [1, 2], Ys).

caught(X) :- catch(( digit(X), X > 1, throw(ball(X)) ), ball(Y), X = caught(Y)).
caught(X) :- catch(call(( fail, 1 )), error(X, _), true).
caught(X) :- catch(_, error(X, _), true).
caught(X) :- catch(missing(1), error(X, _), true).

delayed(X) :- freeze(X, X > 1), first(X).
delayed(X-Y) :- freeze(X, digit(Y)), pair(X, a).
delayed(X) :- dif(X, 2), digit(X).
delayed(Sum) :- freeze(X, Sum is X + Y), both(X, Y).

both(1, Y) :- Y = 2.

updated(X) :- retractall(item(_)), assertz(item(1)), assertz(item(2)), item(X), retractall(item(_)), assertz(item(3)).

:- meta_predicate(home(:, -)).
home(Module:_, Module).

elsewhere:caller(Module) :- home(x, Module).

% The cleanup must have run before the next goal, though the debugger keeps a choice point in each box.
cleaned(Done) :-
    setup_call_cleanup(true, ( digit(1), pair(a, _) ), Flag = yes),
    ( var(Flag) -> Done = no ; Done = yes ).

:- dynamic((counter/1, seen/1)).
property(counter(io(n, integer)), [dynamic, max = 1, unit_clause]).
property(seen(in(n, integer(0, 9), excl)), [dynamic, unit_clause]).
counter(0).

count :- retract(counter(Old)), New is Old + 1, assertz(counter(New)), assertz(seen(New)).

:- table(reach/1).
reach(X) :- reach(Y), X is Y + 1, X < 4.
reach(1).

word([H|T]) --> [H], { H \== stop }, word(T).
word([]) --> [].

sign(X, Sign), X > 0 => Sign = plus.
sign(_, Sign) => Sign = other.

:- begin_tests(debugger).

test(clause_ports, Ports == [ call:digit(2), ucall:digit(2), ufail:digit(2), ucall:digit(2), uexit:digit(2),
                              exit:digit(2), call:fail, fail:fail, redo:digit(2), uredo:digit(2), ufail:digit(2),
                              ucall:digit(2), ufail:digit(2), fail:digit(2) ]) :-
    ports(all, traced(( digit(2), fail )), Ports).
test(mismatch) :-
    ports(ufail, traced(pair(1, 2)), [_]),
    detail(ufail, argument(2)), detail(ufail, clause_number(1)), detail(ufail, invocation(1)),
    detail(ufail, clause(Clause)), Clause =@= (pair(X, X) :- true),
    detail(ufail, file(File)), file_base_name(File, 'debugger.pl'), !.
test(exception, all(Ball == [up])) :- ports(exception, traced(throw(up)), _), detail(exception, ball(Ball)).
test(names, Names =@= ['X' = 3, 'Y' = _]) :-
    ports(call, traced(doubled(3, _)), [_, _, call:(_ is 2 * 3)]),
    once(( passed(call, _ is _, Details), memberchk(variable_names(Names), Details) )).
test(rest_of_the_clause, Ports =@= [ exit:(2 is 1 + 1), fail:(2 > 2), fail:fail, exit:(3 is 2 + 1), exit:(3 > 2),
                                     exit:(3 = 3) ]) :-
    ports([exit, fail], middle(_, _), Ports).
test(rest_of_the_callers, Ports == [call:digit(1)]) :- ports(call, after_switch, Ports).
test(hot_code, Ports == [exit:digit(3), exit:(6 is 2 * 3), exit:doubled(3, 6)]) :-
    forall(between(1, 500, _), doubled(3, _)),
    ports(exit, traced(doubled(3, _)), Ports).
test(called_by_a_library, Ports == [call:maplist(digit, [1]), call:digit(1)]) :-
    ports(call, traced(maplist(digit, [1])), Ports).
test(hidden_goal, Ports == [call:digit(2)]) :- ports(call, traced(( notrace(digit(1)), digit(2) )), Ports).
test(no_index_hides_a_clause, Count == 39) :-
    forall(between(1, 40, N), assertz(row(N, N))),
    ports(ufail, traced(row(40, _)), Ports), length(Ports, Count).
test(declared_stores, Ports == [uexit:counter(2), ufail:seen(2), uexit:seen(2)]) :-
    count, count,
    ports([uexit, ufail], traced(( counter(N), seen(N) )), Ports).
test(large_predicate, Ports == [exit:row(7, 7)]) :- ports(exit, traced(row(_, 7)), Ports).

test(spy_point, Ports = [call:digit(2), exit:digit(2), call:(_ is _)|_]) :- ports([call, exit], spying, Ports).
test(breakpoint, Ports == [call:(6 is 2 * 2)]) :-
    predicate_property(doubled(_, _), file(File)), predicate_property(doubled(_, _), line_count(First)),
    Line is First + 2,
    ports(none, ( set_breakpoint(File, Line, 'X =:= 2'), doubled(_, 6) ), Ports).
test(breakpoint_past_the_end, error(existence_error(source_line, _))) :-
    text_file('a.\n% Nothing follows.\n', File), set_breakpoint(File, 2).

test(forced_failure, Ports == [fail:digit(1), fail:doubled(1, 2)]) :-
    assertz(order(uexit, digit(1), fail)),
    ports([uexit, fail], traced(doubled(1, 2)), [_, _|Ports]).
test(forced_success, Ports == [call:digit(9), exit:digit(9)]) :-
    assertz(order(call, digit(9), succeed)),
    ports([call, exit], traced(digit(9)), Ports).
test(retry_out_of_findall, Lists == [[[1, 2, 3]]]) :-
    assertz(order(exit, digit(2), retry(2))),
    ports(exit, traced(findall(L, findall(X, digit(X), L), _)), Ports),
    findall(List, member(exit:findall(_, findall(_, _, _), List), Ports), Lists).

test(answers, forall(member(Goal, [ control(_), constructs(_), gathered(_), caught(_), delayed(_), updated(_),
                                    elsewhere:caller(_), cleaned(_), reach(_), phrase(word(_), [a, stop], _),
                                    sign(0, _), row(_, 3) ]))) :-
    same_answers(user:Goal).

test(leash) :- leash(half), leash(?(redo)), \+ leash(?(exit)), leash([+exit, -redo]), leash(?(exit)), \+ leash(?(redo)).
test(unknown_port, error(domain_error(debugger_port, sideways))) :- visible(+sideways).
test(unbound_ports, error(instantiation_error)) :- leash(_).
test(no_predicate, error(type_error(predicate_indicator, 3))) :- spy(3).

:- end_tests(debugger).
