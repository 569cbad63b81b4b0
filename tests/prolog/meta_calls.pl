% Meta-calls that the compiler turns into direct calls. The file is also run with `--without inline`,
% which shows that each expectation is that of the plain meta-call.

abc(a).
abc(b).
abc(c).
add(X, Y, Z) :- Z is X + Y.
small(X) :- X < 3.
pair(X, Y, X-Y).
weigh(X, Y, Before, After) :- After is Before + X * Y.
bump(Counter, _) :- arg(1, Counter, Old), New is Old + 1, setarg(1, Counter, New).
opaque.

:- meta_predicate(qualified(:, -)).
qualified(Term, Term).

elsewhere:twice(X, Y) :- Y is 2 * X.
elsewhere:abc(z).

overriding:maplist(_, own, own).
overriding:'>>'(_, _, own).
overriding:(mapped(X) :- maplist(succ, X, _)).
overriding:(lambda(X) :- call([Y]>>(Y = library), X)).

leaves_no_choice(Goal) :- call_cleanup(Goal, Done = true), Done == true.

% Builds the goal as data, so that only the call can see it.
run(Goal) :- call(Goal).

:- begin_tests(known_calls).

local_cut(X) :- abc(X), call(!).
local_cut(X) :- call((abc(X), !)).
local_cut(last).

test(arguments, X == 3) :- call(add(1), 2, X).
test(inline_goals, X-Y == 3-3) :- call(is, X, 1 + 2), call(=(X), Y), call(<, 1, Y).
test(cut, all(X == [a,b,c,a,last])) :- local_cut(X).
test(cut_as_argument, all(X == [a])) :- call(','(abc(X)), !).
test(cut_bound_later, all(X == [a])) :- opaque, Cut = !, call((abc(X), Cut)).
test(variable_bound_inside, all(X == [a,b,c])) :- call((Cut = !, abc(X), Cut)).
test(condition, all(X == [b])) :- call(;, (fail -> X = a), X = b).
test(module, all(X == [z])) :- call(elsewhere:abc, X).
test(inner_module_wins, X == 4) :- call(user:elsewhere:twice, 2, X).
test(meta_argument, X == elsewhere:goal) :- opaque, call(elsewhere:qualified, goal, X).
test(unbound_module, error(instantiation_error)) :- call(_:abc, _).
test(number, error(type_error(callable, 1))) :- call(1, _).
test(checked_first, error(type_error(callable, (fail, 1)))) :- call((fail, 1)).
test(checked_when_bound, error(type_error(callable, (fail, 1)))) :- X = 1, call((fail, X)).
test(missing, error(existence_error(procedure, _:missing/2))) :- opaque, call(missing(1), 2).
test(missing_elsewhere, error(existence_error(procedure, elsewhere:missing/1))) :- call(elsewhere:missing, 1).
test(culprit, throws(error(instantiation_error, context(atom_length/2, _)))) :- call(atom_length, _, _).
test(wakes_before, Seen == unbound) :- freeze(X, (var(Y) -> Seen = unbound ; Seen = bound)), X = 1, call(=, Y, 2).
test(wakes_after, Seen == unbound) :- freeze(X, (var(Y) -> Seen = unbound ; Seen = bound)), call(=, X, 1), Y = 2.
test(wakes_between, Seen == unbound) :- freeze(X, (var(Y) -> Seen = unbound ; Seen = bound)), call((X = 1, Y = 2)).
test(cut_runs_cleanup, Done == true) :- call((call_cleanup(abc(_), Done = true), !)).
test(defined_meanwhile, X == mine) :- last([a], _), assertz(late:last(_, mine)), call(late:last, [a], X).

:- end_tests(known_calls).

:- begin_tests(known_loops).

test(maplist_2) :- maplist(small, [1,2]), \+ maplist(small, [1,3]).
test(maplist_3, L == [11,12]) :- maplist(add(10), [1,2], L).
test(maplist_4, L == [1-a,2-b]) :- maplist(pair, [1,2], [a,b], L).
test(maplist_5, L == [7]) :- maplist(weigh, [2], [3], [1], L).
test(lengths_differ, fail) :- maplist(succ, [1,2], [_]).
test(not_a_list, fail) :- maplist(small, [1|more]).
test(backwards, L == [1,2]) :- leaves_no_choice(maplist(succ, L, [2,3])).
test(order, all(X-Y == [a-a,a-b,a-c,b-a,b-b,b-c,c-a,c-b,c-c])) :- maplist(abc, [X,Y]).
test(partial_list, all(L == [[x],[x,x],[x,x,x]])) :- L = [_|_], limit(3, maplist(=(x), L)).
test(shared_variable, A == B) :- maplist(=(_), [A,B]).
test(one_closure, Counter == count(3)) :- Counter = count(0), maplist(bump(Counter), [a,b,c]).
test(goals, all(X == [a,b,c])) :- maplist(call, [abc(X), !]).
test(construct, all(X == [a])) :- maplist(','(abc(X)), [!]).
test(nested, L == [[2,3],[],[4]]) :- maplist(maplist(add(1)), [[1,2],[],[3]], L).
test(nested_lambda, L == [[5],[6]]) :- N = 4, maplist(maplist([X,Y]>>(Y is X + N)), [[1],[2]], L).
test(foldl_4, Sum == 6) :- foldl(add, [1,2,3], 0, Sum).
test(foldl_5, Sum == 11) :- foldl(weigh, [1,2], [3,4], 0, Sum).
test(foldl_6, Sum == 15) :- foldl([X,Y,Z,A,B]>>(B is A + X * Y * Z), [1], [3], [5], 0, Sum).
test(include, L == [1,2]) :- include(small, [1,5,2], L).
test(include_commits, all(L == [[a]])) :- include(abc, [_, z], L).
test(exclude, L == [5]) :- exclude(small, [1,5,2], L).
test(partition, In-Out == [1,2]-[5]) :- partition(>(3), [1,5,2], In, Out).
test(module, L == [2,4]) :- maplist(elsewhere:twice, [1,2], L).
test(called_in_module, L == [z]) :- L = [_], elsewhere:maplist(abc, L).
test(meta_argument, L == [plunit_known_loops:a]) :- maplist(qualified, [a], L).
test(empty_calls_nothing) :- maplist(missing, []), maplist(1, []), maplist(_, []).
test(missing, error(existence_error(procedure, _:missing/1))) :- maplist(missing, [1]).
test(number, error(type_error(callable, 1))) :- maplist(1, [1]).
test(error, error(type_error(evaluable, a/0))) :- foldl(add, [1,a], 0, _).
test(wakes_first, fail) :- freeze(L, fail), maplist(throw, [ball], L).
test(own_definition, X == own) :- overriding:mapped(X).
test(redefined, Before-After == [2]-own) :-
    assertz(changing:(mapped(L) :- maplist(succ, [1], L))),
    changing:mapped(Before),
    assertz(changing:maplist(_, _, own)),
    changing:mapped(After).
test(defined_before_autoloading, X == own) :-
    assertz(early:foldl(_, _, _, _, _, _, own)),
    early:foldl(missing, [a], [b], [c], [d], 0, X).

:- end_tests(known_loops).

:- begin_tests(known_lambdas).

test(local_variables, L == [3,5]) :- maplist([X,Y]>>(T is 2 * X, Y is T + 1), [1,2], L).
test(bound_is_seen, L == [11,12]) :- N = 10, maplist([X,Y]>>(Y is X + N), [1,2], L).
test(unbound_is_copied) :- maplist([X]>>(X = V), [1,2]), var(V).
test(partly_bound, A-B =@= f(_)-f(_)) :- T = f(_), maplist([X]>>(X = T), [A,B]).
test(aliases_stay, R == same) :- A = B, call([X]>>(A == B -> X = same ; X = apart), R).
test(reused_parameters, M == [4,6]) :- maplist([X,Y]>>(Y is X + 1), [1,2], L), maplist([X,Y]>>(Y is 2 * X), L, M).
test(aliased_parameters, fail) :- X = Y, call([X,Y]>>true, 1, 2).
test(bound_parameter, L == [1,1]) :- X = 1, include([X]>>true, [1,2,1], L).
test(bound_by_an_element, W == seen(1)) :- maplist([X]>>(var(V) -> X = 1 ; X = seen(V)), [V,W]).
test(attributes_are_dropped) :- freeze(V, fail), call([X]>>(V = X), 1).
test(free, V == 1) :- maplist(V/[X]>>(X = V), [1,1]).
test(free_in_lambda_only, fail) :- maplist(V/[X]>>(X = V), [1,2]).
test(free_inside_a_copy, V == 1) :- T = f(V, W), call(V/[]>>(T = f(1, 2))), var(W).
test(free_closure, V == 1) :- call(V/(=(V)), 1).
test(free_term_is_shared, C == count(2)) :- C = count(0), maplist(C/[X]>>bump(C, X), [a,b]).
test(other_term_is_copied, C == count(0)) :- C = count(0), maplist([X]>>bump(C, X), [a,b]).
test(own_term_is_new, L == [1,1]) :- maplist([X,N]>>(C = count(0), bump(C, X), arg(1, C, N)), [a,b], L).
test(cyclic_terms) :- T = f(T, V), call(V/[X]>>(X = T), Copy), arg(2, Copy, W), W == V.
test(curried, L == [2,3]) :- maplist(\X^Y^(Y is X + 1), [1,2], L).
test(curried_closure, L == [2]) :- maplist(\X^succ(X), [1], L).
test(more_arguments, L == [3]) :- maplist([X]>>add(X, 2), [1], L).
test(as_a_goal, Y == 2) :- '>>'([A,B], succ(A, B), 1, Y).
test(patterns, L == [b-a]) :- maplist([K-V,V-K]>>true, [a-b], L).
test(nested, L == [[2,3],[3,4]]) :- maplist([X,Row]>>maplist([Y,Z]>>(Z is X + Y), [1,2], Row), [1,2], L).
test(cut, all(A-B == [a-a,b-a,c-a])) :- abc(A), call([X]>>(abc(X), !), B).
test(body_bound_later, X == a) :- Body = abc, call([]>>Body, X), !.
test(module, L == [2]) :- maplist(elsewhere:([X,Y]>>twice(X, Y)), [1], L).
test(too_few_arguments, error(domain_error(lambda_parameters, _))) :- maplist([_,_]>>true, [1]).
test(bad_parameters, error(type_error(list, a))) :- call(a>>true, 1).
test(bad_body, error(type_error(callable, (fail, 1)))) :- call([_]>>(fail, 1), 1).
test(wakes_between, Seen == unbound) :-
    freeze(X, (var(Y) -> Seen = unbound ; Seen = bound)),
    call([1,2]>>true, X, Y).
test(own_definition, X == own) :- overriding:lambda(X).

:- end_tests(known_lambdas).

:- begin_tests(known_arguments).

test(catch, X-Y == 1-2) :- catch((abc(_), throw(ball(1))), ball(X), (opaque, Y is X + 1)).
test(catch_cut, all(X-Y == [a-a,b-a,c-a])) :- abc(X), catch((abc(Y), !), _, true).
test(catch_checks, E == type_error(callable, (fail, 1))) :- catch((fail, 1), error(E, _), true).
test(catch_module, all(X == [z])) :- catch(elsewhere:(abc(X), true), _, true).
test(cleanup, all(X == [b,c])) :- setup_call_cleanup((opaque, Y = a), (abc(X), X \== Y), (opaque, opaque)).
test(cleanup_at_exit, Done == true) :- call_cleanup((opaque, opaque), (opaque, Done = true)).
test(findall_4, L == [b,c,d]) :- findall(X, (abc(X), X \== a), L, [d]).
test(bagof_groups, all(Y-L == [a-[b,c],b-[c]])) :- bagof(X, (abc(X), abc(Y), X @> Y), L).
test(bagof_anonymous, all(L == [[1],[1],[1]])) :- bagof(X, (abc(_), X = 1), L).
test(bagof_order, all(A-B == [1-2,2-1])) :- bagof(x, (A = 2, B = 1 ; A = 1, B = 2), _).
test(setof_quantified, L == [b,c]) :- setof(X, Y^(abc(X), abc(Y), X @> Y), L).
test(setof_module, L == [z]) :- setof(X, elsewhere:(Y^(abc(X), abc(Y))), L).
test(inner_caret, error(existence_error(procedure, _:(^)/2))) :- bagof(X, (true, Y^pair(X, Y, _)), _).
test(aggregate_all, N == 2) :- aggregate_all(count, (abc(X), X \== b), N).
test(limit, all(X == [b])) :- limit(1, (abc(X), X \== a)).

:- end_tests(known_arguments).

:- begin_tests(built_goals).

test(cut, all(X == [a])) :- run((abc(X), ! ; X = d)).
test(same_shape, X-Y == 2-3) :- run((opaque, succ(1, X))), run((opaque, succ(2, Y))).
test(same_shape_elsewhere, X-Y == a-z) :- run((abc(X), !)), run(elsewhere:(abc(Y), !)).
test(cut_through_module, all(X == [a])) :- run((abc(X), elsewhere:!)).
test(cut_bound_under_module, all(X == [a])) :- run((Cut = !, abc(X), elsewhere:Cut)).
test(soft_cut, all(X == [a,b,c])) :- run((abc(X) *-> true ; X = d)).
test(negation_converts_late) :- run((Cut = !, \+ (abc(X), Cut, X == b))).
test(negation_checks_late, error(type_error(callable, 1))) :- run((fail, \+ 2 ; \+ 1)).
test(unbound_goal, error(instantiation_error)) :- run((opaque, _)).
test(arithmetic, throws(error(type_error(evaluable, a/0), context((is)/2, _)))) :- run((opaque, _ is a + 1)).
test(comparison, throws(error(instantiation_error, context((<)/2, _)))) :- run((opaque, _ < 1)).
test(wakes_between, Seen == unbound) :- freeze(X, (var(Y) -> Seen = unbound ; Seen = bound)), run((X = 1, Y = 2)).
test(defined_meanwhile, X == mine) :- run(later:(sum_list([], _), assertz(sum_list(_, mine)), sum_list([], X))).
test(built_in_defined_meanwhile, X == mine) :- run(later:(assertz(succ(_, mine)), succ(1, X))).
test(declared_meanwhile, X == later:a) :- run(later:(assertz(same(A, A)), meta_predicate(same(:, -)), same(a, X))).
test(long, N == 200) :-
    length(Steps, 200),
    foldl([_,G-A,(G, succ(A, B))-B]>>true, Steps, true-0, Goal-N),
    run(Goal).
test(bar, all(X == [a,b])) :- ( X = a | X = b ).
test(bar_condition, all(X == [a])) :- ( abc(X) -> true | X = d ).
test(bar_cut, all(X == [a])) :- ( abc(X), ! | X = d ).
test(bar_called, all(X == [a])) :- run((abc(X), ! | X = d)).
test(bar_checked, error(type_error(callable, _))) :- run((true | 1)).

:- end_tests(built_goals).

:- begin_tests(hidden_predicates).

:- dynamic(stored/1).

test(clause_stays, Body =@= (opaque, maplist([X]>>abc(X), _), call(abc, a))) :-
    assertz((stored(L) :- opaque, maplist([Y]>>abc(Y), L), call(abc, a))),
    stored([a]),
    retract((stored(_) :- Body)).
test(not_current, fail) :-
    maplist(abc, [a]),
    current_predicate(_:Name/_),
    sub_atom(Name, 0, _, _, '$hidden').

:- end_tests(hidden_predicates).
