% Library predicates on inputs where quadratic time would not finish.

:- begin_tests(libraries).

scrambled(Size, Keys) :- findall(Key, ( between(1, Size, I), Key is I*7919 mod Size ), Keys).
put_key(Key, Assoc0, Assoc) :- put_assoc(Key, Assoc0, Key, Assoc).
delete_key(Key, Assoc0, Assoc) :- del_assoc(Key, Assoc0, Key, Assoc).
open_row(I, f(Group, _)) :- between(1, 100000, I), Group is I mod 50000.

test(assoc) :-
    scrambled(50000, Keys), empty_assoc(Empty),
    foldl(put_key, Keys, Empty, Full), is_assoc(Full), foldl(delete_key, Keys, Full, Empty).
test(heap, Sorted == Expected) :-
    scrambled(50000, Keys), pairs_keys_values(Pairs, Keys, Keys),
    list_to_heap(Pairs, Heap), heap_to_list(Heap, Sorted), msort(Pairs, Expected).
test(predsort, Sorted == Expected) :- scrambled(50000, Keys), predsort(compare, Keys, Sorted), sort(Keys, Expected).
test(list_to_set, Set == Keys) :- scrambled(100000, Keys), append(Keys, Keys, Twice), list_to_set(Twice, Set).
test(groups_of_variants, N == 50000) :- aggregate_all(count, bagof(I, open_row(I, _), [_, _]), N).
test(distinct, N == 50000) :- aggregate_all(count, distinct(Row, open_row(_, Row)), N).
test(chunk, N == 100000) :- once(findnsols(100000, X, between(1, inf, X), L)), length(L, N).
test(top_sort, Sorted == Expected) :-
    findall(I-J, ( between(1, 19999, I), J is I+1 ), Edges),
    vertices_edges_to_ugraph([], Edges, Graph), top_sort(Graph, Sorted), numlist(1, 20000, Expected).
test(dif_of_long_lists, fail) :-
    length(Open, 100000), numlist(1, 100000, Numbers), dif(Open, Numbers), maplist(=, Open, Numbers).
test(when_ground_of_long_list, Woken == true) :-
    length(Open, 100000), when(ground(Open), Woken = true), maplist(=(x), Open).

:- end_tests(libraries).
