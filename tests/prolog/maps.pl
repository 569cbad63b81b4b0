% library(assoc) and library(rbtrees).

:- begin_tests(maps).

% The numbers 0 to 30 in an order that calls for every kind of rotation.
scrambled(Step, Keys) :- findall(Key, ( between(1, 31, I), Key is I*Step mod 31 ), Keys).

checked_put(Key, Assoc0, Assoc) :- put_assoc(Key, Assoc0, v(Key), Assoc), is_assoc(Assoc).
checked_delete(Key, Assoc0, Assoc) :-
    del_assoc(Key, Assoc0, v(Key), Assoc), is_assoc(Assoc), \+ get_assoc(Key, Assoc, _).

letters(Assoc) :- list_to_assoc([c-3, a-1, b-2], Assoc).
tree(Tree) :- list_to_rbtree([c-3, a-1, b-2], Tree).
collect(Key-_, Keys, [Key|Keys]).

test(stays_balanced, forall(member(In-Out, [1-30, 30-12, 12-7, 7-1]))) :-
    scrambled(In, Added), scrambled(Out, Removed),
    empty_assoc(Empty),
    foldl(checked_put, Added, Empty, Full),
    numlist(0, 30, Keys), assoc_to_keys(Full, Keys),
    foldl(checked_delete, Removed, Full, Drained),
    empty_assoc(Drained).
test(built_balanced, forall(between(0, 9, Size))) :-
    findall(Key-v, between(1, Size, Key), Pairs),
    ord_list_to_assoc(Pairs, Assoc), is_assoc(Assoc), assoc_to_list(Assoc, Pairs).
test(get, V == 2) :- letters(A), get_assoc(b, A, V).
test(get_absent, fail) :- letters(A), get_assoc(z, A, _).
test(get_unbound, error(instantiation_error)) :- get_assoc(a, _, _).
test(get_type, error(type_error(assoc, foo))) :- get_assoc(a, foo, _).
test(put_replaces, Old-New == [1,2,3]-[1,x,3]) :-
    letters(A), put_assoc(b, A, x, B), assoc_to_values(A, Old), assoc_to_values(B, New).
test(swap, Old-Vs == 2-[1,x,3]) :- letters(A), get_assoc(b, A, Old, B, x), assoc_to_values(B, Vs).
test(gen, all(K-V == [a-1, b-2, c-3])) :- letters(A), gen_assoc(K, A, V).
test(ends, Min-Max == a-c) :- letters(A), min_assoc(A, Min, 1), max_assoc(A, Max, 3).
test(delete_ends, L == [b-2]) :-
    letters(A), del_min_assoc(A, a, 1, B), del_max_assoc(B, c, 3, C), assoc_to_list(C, L).
test(delete_absent, fail) :- letters(A), del_assoc(z, A, _, _).
test(map, Vs == [2,3,4]) :- letters(A), map_assoc(integer, A), map_assoc(succ, A, B), assoc_to_values(B, Vs).
test(duplicate_keys, error(domain_error(unique_key_pairs, [a-1, a-2]))) :- list_to_assoc([a-1, a-2], _).
test(unordered, error(domain_error(key_ordered_pairs, [b-1, a-2]))) :- ord_list_to_assoc([b-1, a-2], _).
test(not_assoc, [forall(member(T, [_, foo, t(a, 1, <, t, t)])), fail]) :- is_assoc(T).

test(rb_insert, L == [a-2, b-1]) :-
    rb_new(A), rb_empty(A), rb_insert(A, b, 1, B), rb_insert_new(B, a, 1, C), rb_insert(C, a, 2, D),
    is_rbtree(D), rb_visit(D, L).
test(rb_insert_new_present, fail) :- tree(T), rb_insert_new(T, a, 0, _).
test(rb_lookup, V-N-Ks == 3-3-[a,b,c]) :- tree(T), rb_lookup(c, V, T), rb_size(T, N), rb_keys(T, Ks).
test(rb_in, all(K == [a,b,c])) :- tree(T), rb_in(K, _, T).
test(rb_neighbours, [P,N,Min,Max] == [a,c,a,c]) :-
    tree(T), rb_previous(T, b, P, 1), rb_next(T, b, N, 3), rb_min(T, Min, 1), rb_max(T, Max, 3).
test(rb_next_of_last, fail) :- tree(T), rb_next(T, c, _, _).
test(rb_update, L == [a-x, b-y, c-4]) :-
    tree(A), rb_update(A, a, x, B), rb_update(B, b, 2, y, C), rb_apply(C, c, succ, D), rb_visit(D, L).
test(rb_update_absent, fail) :- tree(T), rb_update(T, z, 1, _).
test(rb_delete, V == 2) :- tree(A), rb_delete(A, a, B), rb_delete(B, b, V, C), rb_keys(C, [c]).
test(rb_delete_ends, Ks == [b]) :- tree(A), rb_del_min(A, a, 1, B), rb_del_max(B, c, 3, C), rb_keys(C, Ks).
test(rb_map, L == [a-3, b-3, c-4]) :-
    tree(A), rb_map(A, integer), rb_map(A, succ, B), rb_partial_map(B, [a, z], succ, C), rb_visit(C, L).
test(rb_fold, Ks == [c,b,a]) :- tree(T), rb_fold(collect, T, [], Ks).
test(rb_clone, Pairs =@= [a-_, b-_]) :- ord_list_to_rbtree([a-1, b-2], T), rb_clone(T, _, Pairs).

:- end_tests(maps).
