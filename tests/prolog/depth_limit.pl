% call_with_depth_limit/3 and call_with_inference_limit/3.

natural(0).
natural(s(N)) :- natural(N).

endless :- endless.

first(X) :- ( X = a ; X = b ), !.
first(c).

:- meta_predicate(twice(0)).
twice(Goal) :- Goal, Goal.

:- begin_tests(depth_limit).

local.

test(depth, R == 3) :- call_with_depth_limit(natural(s(s(0))), 10, R).
test(built_in, R == 1) :- call_with_depth_limit(true, 10, R).
test(answers, all(R == [1, 2, depth_limit_exceeded])) :- call_with_depth_limit(natural(_), 2, R).
test(exceeded, R == depth_limit_exceeded) :- call_with_depth_limit(endless, 50, R).
test(failure, fail) :- call_with_depth_limit(natural(a), 10, _).
test(after_exceeding, R == 4) :- call_with_depth_limit((endless ; true), 3, R).
test(cut, all(X == [a])) :- call_with_depth_limit(first(X), 5, _).
test(conditions, all(X == [a])) :- call_with_depth_limit((\+ endless, first(X) -> true ; X = none), 5, _).
test(inside_findall, L == []) :- call_with_depth_limit(findall(x, endless, L), 5, _).
test(inside_setof, L == [a]) :- call_with_depth_limit(setof(X, Y^(first(X), first(Y)), L), 5, _).
test(closure, R == depth_limit_exceeded) :- call_with_depth_limit(maplist(natural, [s(s(s(0)))]), 4, R).
test(meta_argument, R == 3) :- call_with_depth_limit(twice(local), 5, R).
test(exception, throws(up)) :- call_with_depth_limit(throw(up), 5, _).
test(unknown, error(existence_error(procedure, missing/0))) :- call_with_depth_limit(user:missing, 5, _).
test(unbound_goal, error(instantiation_error)) :- call_with_depth_limit(_, 5, _).
test(limit_type, error(type_error(integer, a))) :- call_with_depth_limit(true, a, _).

:- end_tests(depth_limit).

:- begin_tests(inference_limit).

test(deterministic, all(R == [!])) :- call_with_inference_limit(natural(s(s(0))), 10, R).
test(failure, fail) :- call_with_inference_limit(natural(other), 10, _).
test(choice_points, all(X-R == [1-true, 2-(!)])) :- call_with_inference_limit(member(X, [1, 2]), 100, R).
test(endless, [forall(member(Goal, [endless, (repeat, fail), findall(N, natural(N), _), catch(endless, _, true)])),
               R == inference_limit_exceeded]) :-
    call_with_inference_limit(Goal, 50, R).
test(each_solution_has_the_whole_limit, N == 20) :-
    aggregate_all(count, limit(20, call_with_inference_limit(natural(_), 5, true)), N).
test(nested, Inner-Outer == inference_limit_exceeded-(!)) :-
    call_with_inference_limit(call_with_inference_limit(endless, 3, Inner), 10000, Outer).
test(other_exceptions_pass, throws(oops)) :- call_with_inference_limit(throw(oops), 10, _).

:- end_tests(inference_limit).
