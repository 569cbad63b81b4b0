% library(aggregate).

:- begin_tests(aggregate).

score(red, ann, 3). score(blue, bob, 5). score(red, cy, 5). score(blue, di, 1). score(red, ann, 3).

test(count, N == 5) :- aggregate_all(count, score(_, _, _), N).
test(count_starts_afresh, all(N == [2,2])) :- member(_, [a,b]), aggregate_all(count, score(blue, _, _), N).
test(sum, S == 34) :- aggregate_all(sum(2*N), score(_, _, N), S).
test(extremes, Min-Max == 1-5) :-
    aggregate_all(min(N), score(_, _, N), Min), aggregate_all(max(N), score(_, _, N), Max).
test(first_witness_wins, M == max(5, bob)) :- aggregate_all(max(N, P), score(_, P, N), M).
test(least_witness, M == min(1, di)) :- aggregate_all(min(N, P), score(_, P, N), M).
test(bag, L == [ann,cy,ann]) :- aggregate_all(bag(P), score(red, P, _), L).
test(set, L == [ann,cy]) :- aggregate_all(set(P), N^score(red, P, N), L).
test(compound, R == r(3, 11, max(5, cy))) :- aggregate_all(r(count, sum(N), max(N, P)), score(red, P, N), R).
test(none, R == r(0, 0, [])) :- aggregate_all(r(count, sum(X), bag(X)), fail, R).
test(no_extreme, fail) :- aggregate_all(max(_), fail, _).
test(discriminator, S == 8) :- aggregate_all(sum(N), P, score(red, P, N), S).
test(groups, all(T-S == [blue-6, red-11])) :- aggregate(sum(N), P^score(T, P, N), S).
test(groups_with_discriminator, all(T-S == [blue-6, red-8])) :- aggregate(sum(N), P, score(T, P, N), S).
test(no_group, fail) :- aggregate(count, fail, _).
test(unbound_template, error(instantiation_error)) :- aggregate_all(_, true, _).
test(bad_template, error(domain_error(aggregate_template, foo))) :- aggregate_all(foo, true, _).
test(not_a_number, error(type_error(evaluable, red/0))) :- aggregate_all(max(T), score(T, _, _), _).
test(foreach_keeps_bindings, T == t(x, x)) :- T = t(_, _), foreach(between(1, 2, I), arg(I, T, x)).
test(foreach_shares_variables, fail) :- foreach(member(X, [1,2]), _ = X).
test(free_variables, Vs == [Y]) :- free_variables((p(X, Y), Z^q(Z), \+ r(_)), X, [], Vs).

:- end_tests(aggregate).
