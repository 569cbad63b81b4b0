% library(random). Each test holds for any seed, or fails with odds below 1 in 10^15.

:- begin_tests(random).

often :- between(1, 100, _).

test(float) :- forall(often, ( random(X), float(X), X > 0, X < 1 )).
test(between, set(X == [4,5,6])) :- often, random_between(4, 6, X).
test(between_empty, fail) :- random_between(2, 1, _).
test(between_type, error(type_error(integer, 1.0))) :- random_between(1.0, 2, _).
test(excludes_high, set(X == [4,5])) :- often, random(4, 6, X).
test(float_range) :- random(2.0, 3, X), float(X), X >= 2, X =< 3.
test(maybe, set(R == [no,yes])) :- often, ( maybe -> R = yes ; R = no ).
test(certainties) :- maybe(1.0), \+ maybe(0.0), maybe(3, 3), \+ maybe(0, 3).
test(member, set(X == [a,b,c])) :- often, random_member(X, [a,b,c]).
test(member_of_none, fail) :- random_member(_, []).
test(select, set(X-R == [a-[b], b-[a]])) :- often, random_select(X, [a,b], R).
test(insert, set(L == [[a,x], [x,a]])) :- often, random_select(x, L, [a]).
test(permutation, set(P == [[a,b], [b,a]])) :- often, random_permutation([a,b], P).
test(permutation_backwards, S == [a,b,b]) :- random_permutation(L, [b,a,b]), msort(L, S).
test(perm2, set(X-Y == [a-b, b-a])) :- often, random_perm2(a, b, X, Y).
test(subseq, nondet) :- random_subseq([a,b,c,d], K, D), subseq([a,b,c,d], K, D).
test(numlist, A-B == [1,2,3]-[]) :- random_numlist(1.0, 1, 3, A), random_numlist(0.0, 1, 3, B).
test(randset, set(S == [[1,2], [1,3], [2,3]])) :- often, randset(2, 3, S).
test(randseq, S == [1,2,3,4]) :- randseq(4, 4, L), msort(L, S).
test(too_few, fail) :- randseq(3, 2, _).
test(state_repeats, A == B) :- getrand(State), random(A), setrand(State), random(B).
test(seed_repeats, A == B) :-
    set_random(seed(7)), randseq(5, 1000, A), set_random(seed(7)), randseq(5, 1000, B).

:- end_tests(random).
