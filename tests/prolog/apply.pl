% library(apply), library(pairs) and predsort/3.

:- begin_tests(apply).

small(X) :- X < 3.
add(X, Y, Z) :- Z is X+Y.
add(X, Y, Z, S) :- S is X+Y+Z.
add(W, X, Y, Z, S) :- S is W+X+Y+Z.
add(V, W, X, Y, Z, S) :- S is V+W+X+Y+Z.
half(X, H) :- X mod 2 =:= 0, H is X//2.
against(Pivot, X, Order) :- compare(Order, X, Pivot).
by_value(Order, _-A, _-B) :- compare(Order, A, B).
no_order(_, unknown).

test(maplist_checks) :- maplist(small, [1,2]), \+ maplist(small, [1,3]).
test(maplist_maps, L == [2,3]) :- maplist(succ, [1,2], L).
test(maplist_backwards, L == [0,1]) :- maplist(succ, L, [1,2]).
test(maplist_backtracks, all(L == [[a,c], [b,c]])) :- maplist(member, L, [[a,b], [c]]).
test(maplist_wide, [A,B,C,D] == [[3], [6], [10], [15]]) :-
    maplist(add, [1], [2], A),
    maplist(add, [1], [2], [3], B),
    maplist(add, [1], [2], [3], [4], C),
    maplist(add, [1], [2], [3], [4], [5], D).
test(maplist_unequal, fail) :- maplist(add, [1], [2,3], _).
test(maplist_unbound_goal, error(instantiation_error)) :- maplist(_, [1]).
test(include, L == [1,2]) :- include(small, [1,5,2], L).
test(exclude, L == [5]) :- exclude(small, [1,5,2], L).
test(partition, I-E == [1,2]-[5]) :- partition(small, [1,5,2], I, E).
test(partition_three_ways, L-E-G == [1]-[2,2]-[5]) :- partition(against(2), [2,1,5,2], L, E, G).
test(partition_bad_order, error(type_error(oneof([<, =, >]), unknown))) :-
    partition(no_order, [1], _, _, _).
test(convlist, L == [1,2]) :- convlist(half, [2,3,4], L).
test(foldl_goes_left_to_right, A == cba) :- foldl(atom_concat, [a,b,c], '', A).
test(foldl_wide, [A,B,C] == [10,15,21]) :-
    foldl(add, [1,2], [3,4], 0, A),
    foldl(add, [1,2], [3,4], [2,3], 0, B),
    foldl(add, [1,2], [3,4], [2,3], [1,5], 0, C).
test(scanl, L == [0,1,3,6]) :- scanl(add, [1,2,3], 0, L).
test(scanl_wide, [A,B,C] == [[0,3], [0,6], [0,10]]) :-
    scanl(add, [1], [2], 0, A), scanl(add, [1], [2], [3], 0, B), scanl(add, [1], [2], [3], [4], 0, C).
test(apply, S == 3) :- apply(add(1), [2, S]).
test(apply_needs_list, error(type_error(list, a))) :- apply(add, a).

test(pairs_split, K-V == [a,b]-[1,2]) :- pairs_keys_values([a-1, b-2], K, V).
test(pairs_join, P == [a-1]) :- pairs_keys_values(P, [a], [1]).
test(pairs_from_values, P-K =@= [X-1]-[X]) :- pairs_keys_values(P, K, [1]).
test(pairs_sides, K-V == [a]-[1]) :- pairs_keys([a-1], K), pairs_values([a-1], V).
test(group_pairs, G == [a-[1,2], b-[3], a-[4]]) :- group_pairs_by_key([a-1, a-2, b-3, a-4], G).
test(transpose_pairs, T == [1-b, 2-c, 2-a]) :- transpose_pairs([c-2, b-1, a-2], T).
test(map_list_to_pairs, P == [2-ab, 0-'']) :- map_list_to_pairs(atom_length, [ab, ''], P).

test(predsort, L == [d-0, b-1, a-2]) :- predsort(by_value, [a-2, b-1, c-2, d-0, e-1], L).
test(predsort_empty, L == []) :- predsort(compare, [], L).
test(predsort_partial, error(instantiation_error)) :- predsort(compare, [a|_], _).

:- end_tests(apply).
