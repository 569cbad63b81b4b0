% library(lists).

:- begin_tests(lists).

test(append, L == [a,b,c]) :- append([a], [b,c], L).
test(append_splits, all(F-B == [[]-[a,b], [a]-[b], [a,b]-[]])) :- append(F, B, [a,b]).
test(append_many, L == [a,b,c]) :- append([[a], [], [b,c]], L).
test(append_many_partial, error(instantiation_error)) :- append([[a]|_], _).
test(prefix, all(P == [[], [a], [a,b]])) :- prefix(P, [a,b]).
test(suffix, all(S == [[a,b], [b], []])) :- suffix(S, [a,b]).
test(member, all(X == [a,b,a])) :- member(X, [a,b,a]).
test(member_closes_at_last, Closed == true) :- call_cleanup(member(b, [a,b]), Closed = true).
test(memberchk, all(V == [1])) :- memberchk(k-V, [j-0, k-1, k-2]).
test(memberchk_extends, L =@= [a,b|_]) :- L = [a|_], memberchk(b, L).
test(memberchk_absent, fail) :- memberchk(c, [a,b]).
test(select, all(X-R == [a-[b], b-[a]])) :- select(X, [a,b], R).
test(select_inserts, all(L == [[x,a], [a,x]])) :- select(x, L, [a]).
test(selectchk, R == [b,a]) :- selectchk(a, [a,b,a], R).
test(selectchk_is_steadfast, fail) :- selectchk(a, [a,b,a], [a,b]).
test(select_replaces, all(L == [[x,b,a], [a,b,x]])) :- select(a, [a,b,a], x, L).
test(selectchk_replaces, L == [x,b,a]) :- selectchk(a, [a,b,a], x, L).
test(nextto, all(X-Y == [1-2, 2-3])) :- nextto(X, Y, [1,2,3]).
test(delete, R-V =@= [b]-_) :- delete([f(1), b, f(2)], f(V), R).
test(nth0, X == b) :- nth0(1, [a,b,c], X).
test(nth1, X == a) :- nth1(1, [a,b,c], X).
test(nth_enumerates, all(I == [1,3])) :- nth1(I, [a,b,a], a).
test(nth_extends, L =@= [_,x|_]) :- nth0(1, L, x).
test(nth_out_of_range, [forall(member(I, [-1, 0, 2])), fail]) :- nth1(I, [a], _).
test(nth_type, error(type_error(integer, a))) :- nth0(a, [a], _).
test(nth_removes, X-R == b-[a,c]) :- nth0(1, [a,b,c], X, R).
test(nth_inserts, L == [a,x,b]) :- nth1(2, L, x, [a,b]).
test(nth_removes_each, all(I-X-R == [1-a-[b], 2-b-[a]])) :- nth1(I, [a,b], X, R).
test(nth_rest_range, error(type_error(positive_integer, 0))) :- nth1(0, [a], _, _).
test(last, X == c) :- last([a,b,c], X).
test(last_empty, fail) :- last([], _).
test(proper_length, N == 2) :- proper_length([a,b], N).
test(proper_length_partial, fail) :- proper_length([a|_], _).
test(same_length, L =@= [_,_]) :- same_length([a,b], L).
test(reverse, L == [c,b,a]) :- reverse([a,b,c], L).
test(reverse_backwards_ends, all(L == [[b,a]])) :- reverse(L, [a,b]).
test(permutation, all(P == [[1,2,3], [1,3,2], [2,1,3], [2,3,1], [3,1,2], [3,2,1]])) :-
    permutation([1,2,3], P).
test(permutation_backwards_ends, set(L == [[1,2], [2,1]])) :- permutation(L, [1,2]).
test(permutation_type, error(type_error(list, a))) :- permutation(a, _).
test(subseq, set(K-D == [[]-[a,b], [a]-[b], [b]-[a], [a,b]-[]])) :- subseq([a,b], K, D).
test(flatten, L == [a,X,b,c]) :- flatten([a, [X, []], [[b]]|c], L).
test(flatten_atom, L == [a]) :- flatten(a, L).
test(clumped, P == [a-2, b-1, a-1]) :- clumped([a,a,b,a], P).
test(extreme_members, Min-Max == 1-f(x)) :-
    min_member(Min, [a, 1, f(x)]), max_member(Max, [a, f(x), 1]).
test(extreme_members_by_order, Min-Max == 3-1) :-
    min_member(>=, Min, [2,3,1]), max_member(>=, Max, [2,1,3]).
test(extreme_of_none, fail) :- max_member(_, []).
test(sums, A-B == 6.5-0) :- sum_list([1,2,3.5], A), sumlist([], B).
test(sum_type, error(type_error(evaluable, a/0))) :- sum_list([a], _).
test(extreme_numbers, Min-Max == 1-3.0) :- min_list([2,1,3.0], Min), max_list([2,3.0,1], Max).
test(numlist, L == [-1,0,1]) :- numlist(-1, 1, L).
test(numlist_empty, fail) :- numlist(2, 1, _).
test(numlist_type, error(type_error(integer, a))) :- numlist(1, a, _).
test(is_set) :- is_set([a, _, _, 1, 1.0]).
test(is_not_set, [forall(member(L, [[a,b,a], [a|_], a])), fail]) :- is_set(L).
test(list_to_set, S == [b,X,a,Y,1,1.0]) :- list_to_set([b,X,a,Y,X,b,1,1.0], S).
test(list_to_set_unbound, error(instantiation_error)) :- list_to_set(_, _).
test(intersection, S == [c,a]) :- intersection([c,b,a], [a,c,d], S).
test(union, S == [b,a,c,d]) :- union([c,b,a], [a,c,d], S).
test(subtract, S == [b]) :- subtract([c,b,a], [a,c,d], S).
test(subset) :- subset([c,a], [a,b,c]), \+ subset([d], [a]).

:- end_tests(lists).
