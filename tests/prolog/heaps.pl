% library(heaps).

:- begin_tests(heaps).

sample(Heap) :- list_to_heap([3-c, 1-a, 4-d, 2-b, 5-e], Heap).

test(ordered, L == [1-a, 2-b, 3-c, 4-d, 5-e]) :- sample(H), is_heap(H), heap_to_list(H, L).
test(take, P-K-N == 1-a-4) :- sample(H), get_from_heap(H, P, K, R), heap_size(R, N).
test(take_from_empty, fail) :- empty_heap(H), get_from_heap(H, _, _, _).
test(add, K == z) :- sample(H0), add_to_heap(H0, 0, z, H), min_of_heap(H, 0, K).
test(two_least, [A,B] == [a,b]) :- sample(H), min_of_heap(H, 1, A, 2, B).
test(equal_priorities, Ks == [a,b]) :-
    list_to_heap([1-a, 1-b], H), heap_to_list(H, L), pairs_values(L, Vs), msort(Vs, Ks).
test(delete, P-L == 3-[1-a, 2-b, 4-d, 5-e]) :- sample(H), delete_from_heap(H, P, c, R), heap_to_list(R, L).
test(delete_absent, fail) :- sample(H), delete_from_heap(H, _, z, _).
test(merge, N-K == 6-z) :-
    sample(A), singleton_heap(B, 0, z), merge_heaps(A, B, H), heap_size(H, N), min_of_heap(H, _, K).
test(not_heap, [forall(member(T, [_, foo, heap(nil, 1)])), fail]) :- is_heap(T).

:- end_tests(heaps).
