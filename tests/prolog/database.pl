% Changing the program while it runs, under the logical update view.

:- begin_tests(database).

:- dynamic(fact/1).
:- dynamic(pair/2).
:- dynamic(rule/1).

fixed(1).

facts(List) :- retractall(fact(_)), forall(member(X, List), assertz(fact(X))).
facts_now(List) :- findall(X, fact(X), List).
calls_fact(X) :- fact(X).
calls_later(X) :- defined_later(X).

test(order, L == [0,1,2,3]) :- facts([1]), assertz(fact(2)), asserta(fact(0)), assert(fact(3)), facts_now(L).
test(empty_fails, fail) :- facts([]), fact(_).
test(assert_copies, L =@= [f(V, V, _)]) :- facts([]), assertz(fact(f(X, X, _))), X = 1, facts_now(L).
test(assert_survives_backtracking, L == [1]) :- facts([]), \+ \+ assertz(fact(1)), facts_now(L).
test(every_kind_of_term, [forall(member(T, [a, [], -1, 1.5, 100000000000000000000, [a|b], f(g(2.5))])), all(X == [T])]) :-
    facts([other, T, 0, f(other)]), fact(T), retract(fact(X)), X == T.
test(reader_misses_additions, Seen-L == [1,2]-[1,2,3,3]) :-
    facts([1,2]), findall(X, ( fact(X), assertz(fact(3)) ), Seen), facts_now(L).
test(reader_sees_removed, Seen == [1,2,3]) :- facts([1,2,3]), findall(X, ( fact(X), retractall(fact(_)) ), Seen).
test(new_call_sees_changes, all(L == [[2], []])) :- facts([1,2]), fact(X), retract(fact(X)), facts_now(L).
test(compiled_caller_sees_changes, all(X == [1,2,3])) :- between(1, 3, N), facts([N]), calls_fact(X).
test(caller_sees_new_predicate, [cleanup(abolish(defined_later/1)), X == 1]) :-
    catch(calls_later(_), error(existence_error(procedure, _:defined_later/1), _), true),
    assertz(defined_later(1)), calls_later(X).
test(retract_backtracks, Seen-L == [1,2]-[]) :- facts([1,2]), findall(X, retract(fact(X)), Seen), facts_now(L).
test(retract_misses_additions, L == [2,3]) :-
    facts([1,2]), forall(retract(fact(X)), ( Y is X+1, assertz(fact(Y)) )), facts_now(L).
test(retract_first_only, L == [b,a]) :- facts([a,b,a]), once(retract(fact(a))), facts_now(L).
test(retract_fact_skips_rules, [cleanup(retractall(rule(_))), fail]) :-
    assertz((rule(1) :- fixed(1))), retract(rule(_)).
test(retract_rule, B == fixed(1)) :- assertz((rule(X) :- fixed(X))), retract((rule(1) :- B)).
test(running_clause_outlives_retraction, X == 1) :-
    assertz((rule(Y) :- retractall(rule(_)), garbage_collect, fixed(Y))), rule(X).
test(retractall_matches, L == [g(1)]) :- facts([f(1), g(1), f(2)]), retractall(fact(f(_))), facts_now(L).
test(retractall_binds_nothing, true(var(X))) :- facts([1]), retractall(fact(X)).
test(retractall_declares, fail) :- retractall(never_mentioned(_)), G = never_mentioned(_), call(G).
test(index_keeps_order, [cleanup(retractall(pair(_, _))), ByKey-ByValue == [0,3,13,23,99]-[3,k]]) :-
    forall(between(1, 30, I), ( K is I mod 10, assertz(pair(K, I)) )),
    once(pair(3, _)), once(pair(_, 13)),
    asserta(pair(_, 0)), assertz(pair(3, 99)), assertz(pair(k, 13)),
    findall(V, pair(3, V), ByKey), findall(K, pair(K, 13), ByValue).
test(keyed_call_closes, Closed == true) :- facts([a,b,c]), call_cleanup(fact(a), Closed = true).

test(clause_of_fact, all(X-B == [1-true, 2-true])) :- facts([1,2]), clause(fact(X), B).
test(clause_keeps_body, [cleanup(retractall(rule(_))), H-B =@= X-Body]) :-
    Body = ( X = 1, ( a, b ), \+ c ; X > 2 -> ! ; true ),
    assertz((rule(X) :- Body)), clause(rule(H), B).
test(variable_goal_becomes_call, [cleanup(retractall(rule(_))), B == (true, call(G))]) :-
    assertz((rule(X) :- true, X)), clause(rule(G), B).
test(clause_of_unknown, fail) :- clause(nothing_of_the_kind, _).
test(erase, L == [1,3]) :- facts([1]), assertz(fact(2), Ref), assertz(fact(3)), erase(Ref), facts_now(L).
test(clause_by_reference, H == fact(2)) :- facts([1,2]), clause(fact(2), true, Ref), clause(M, true, Ref), strip_module(M, _, H).
test(abolish, error(existence_error(procedure, _:doomed/1))) :-
    G = doomed(1), assertz(G), abolish(doomed/1), call(G).
test(reader_outlives_abolish, all(X == [1,2])) :-
    assertz(brief(1)), assertz(brief(2)), call(brief, X), abolish(brief/1).
test(modules_are_apart, A-B == [1]-[2]) :-
    assertz(left:item(1)), assertz(right:item(2)), findall(X, left:item(X), A), findall(X, right:item(X), B).

refused(assertz(_), instantiation_error).
refused(assertz((_ :- true)), instantiation_error).
refused(assertz(3), type_error(callable, 3)).
refused(assertz((rule(_) :- 3)), type_error(callable, 3)).
refused(asserta((atom(_) :- true)), permission_error(modify, static_procedure, atom/1)).
refused(assertz((a, b)), permission_error(modify, static_procedure, (',')/2)).
refused(assertz(fixed(2)), permission_error(modify, static_procedure, fixed/1)).
refused(retract((_ :- true)), instantiation_error).
refused(retract(fixed(_)), permission_error(_, _, fixed/1)).
refused(retractall(3), type_error(callable, 3)).
refused(retractall(fixed(_)), permission_error(modify, static_procedure, fixed/1)).
refused(clause(_, _), instantiation_error).
refused(clause(fact(_), 3), type_error(callable, 3)).
refused(clause(atom(_), _), permission_error(access, private_procedure, atom/1)).
refused(abolish(fact/_), instantiation_error).
refused(abolish(fact/a), type_error(integer, a)).
refused(abolish(fact/(-1)), domain_error(not_less_than_zero, -1)).
refused(abolish(fact), type_error(predicate_indicator, fact)).
refused(abolish(atom/1), permission_error(modify, static_procedure, atom/1)).

test(refused, [forall(refused(Goal, Error)), error(Error)]) :- call(Goal).
test(cyclic_body_is_a_loop, [cleanup(retractall(rule(_))), throws(time_limit_exceeded)]) :-
    Body = (true, Body), assertz((rule(_) :- Body)), call_with_time_limit(0.05, rule(_)).

:- end_tests(database).
