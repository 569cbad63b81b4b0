% Rules with single-sided unification.

kind([], Kind) => Kind = empty.
kind([_|_], Kind) => Kind = list.
kind(f(X, X), Kind) => Kind = twins.
kind(N, Kind), integer(N), N > 0 => Kind = positive.
kind(T, Kind), T = g(_) => Kind = guarded.
kind(1.5, Kind) => Kind = float.

first(_, X) => member(X, [1, 2]).
first(_, X) => X = 3.

total(a) => true.
total(_) => fail.

checked(List, X) => ($), member(X, List), X > 0.

:- begin_tests(matching_rules).

test(constant, K == empty) :- kind([], K).
test(structure, K == list) :- kind([_], K).
test(float, K == float) :- kind(1.5, K).
test(repeated_variable, K == twins) :- kind(f(A, A), K).
test(repeated_variable_does_not_unify, error(existence_error(matching_rule, kind(f(_, _), _)))) :-
    kind(f(_, _), _).
test(guard, K == positive) :- kind(3, K).
test(failing_guard, error(existence_error(matching_rule, kind(0, _)))) :- kind(0, _).
test(unification_in_the_guard_matches, K == guarded) :- kind(g(1), K).
test(call_is_not_bound, error(existence_error(matching_rule, _))) :- kind(_, _).
test(commits_but_the_body_may_backtrack, all(X == [1, 2])) :- first(a, X).
test(failing_body_is_no_error, fail) :- total(_).
test(matching_wakes_nothing, fail) :- freeze(X, throw(woken)), total(X).
test(deterministic_rest, all(X == [1])) :- checked([0, 1], X).
test(rest_fails, error(determinism_error(user:checked/2, det, fail, guard))) :- checked([0], _).
test(rest_leaves_a_choice, error(determinism_error(user:checked/2, det, nondet, guard))) :- checked([1, 2], _).
test(iso_asserts_a_fact, all(X == [b])) :- assertz((a => b)), retract((a => X)).

:- end_tests(matching_rules).
