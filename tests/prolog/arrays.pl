% Mutable arrays.

:- use_module(library(arrays)).

:- begin_tests(arrays).

test(defaults, true(Ls =@= [[0, 0], [0.0, 0.0], [_, _]])) :-
    findall(L, ( member(T, [integer, float, term]), array_new(T, 2, A), array_to_list(A, L) ), Ls).
test(properties, true([T, Ds, N] == [term, [2, 3], 6])) :-
    array_new(term, [2, 3], x, A), is_array(A), \+ is_array(x),
    array_type(A, T), array_dimensions(A, Ds), array_size(A, N).
test(row_major, true(X - L == 7 - [0, 0, 0, 7, 0, 0])) :-
    array_new(integer, [2, 3], A), array_set(A, [2, 1], 7), array_get(A, 4, X), array_to_list(A, L).
test(floats_convert, true(L == [1.0, 2.5])) :-
    list_to_array(float, [1, 2], A), array_set(A, 2, 2.5), array_to_list(A, L).
test(empty, true(L == [])) :-
    list_to_array(term, [], A), array_size(A, 0), array_to_list(A, L), \+ array_element(A, _, _).
test(set_is_undone, true(L == [1, 2])) :-
    list_to_array(integer, [1, 2], A),
    ( array_set(A, 1, 5), array_fill(A, 9), array_get(A, 2, 9), fail ; array_to_list(A, L) ).
test(nb_set_survives, true(L == [f(1), f(2)])) :-
    array_new(term, 2, A), forall(between(1, 2, I), array_nb_set(A, I, f(I))),
    garbage_collect, array_to_list(A, L).
test(nb_set_keeps_floats, true(X == 4.5)) :-
    array_new(float, 1, A),
    forall(between(1, 3, _), ( array_get(A, 1, Old), New is Old + 1.5, array_nb_set(A, 1, New) )),
    array_get(A, 1, X).
test(assignment_leaves_a_fetched_variable_alone, [forall(member(Copy, [=, duplicate_term])), true(X == old)]) :-
    array_new(term, 1, Original), call(Copy, Original, A),
    array_get(A, 1, X), array_set(A, 1, new), X = old.
test(elements, all(I - X == [[1, 2] - b, [2, 2] - d])) :-
    list_to_array(term, [2, 2], [a, b, c, d], A), I = [_, 2], array_element(A, I, X).
test(whole_arrays, true(L - Sum == [3, 2] - 3)) :-
    list_to_array(integer, [1, 2], A), array_copy(A, B), array_swap(B, 1, 2), array_get(A, 1, 1),
    array_map(succ, B, C), array_to_list(C, L), array_foldl(plus, A, 0, Sum).
test(bounds, [forall(member(I, [0, 7, -1, 100000000000000000000, [3, 1], [1, 4], [1], [1, 1, 1]])),
              error(domain_error(array_index, I))]) :-
    array_new(integer, [2, 3], A), array_get(A, I, _).
test(errors, [forall(( array_new(integer, 1, A), member(G - Error,
        [ array_get(a, 1, _) - type_error(array, a), array_get(A, _, _) - instantiation_error,
          array_get(A, x, _) - type_error(integer, x), array_set(A, 1, 1.0) - type_error(integer, 1.0),
          array_new(byte, 1, _) - domain_error(array_type, byte), array_new(float, 1, x, _) - type_error(number, x),
          array_new(term, -1, _) - domain_error(not_less_than_zero, -1),
          array_new(term, [4294967296, 4294967296], _) - resource_error(_),
          list_to_array(term, 2, [a], _) - domain_error(array_elements, [a]),
          array_get('$array'(term, [9], data(a)), [5], _) - domain_error(array_index, [5])
        ]) )), error(Error)]) :-
    call(G).

:- end_tests(arrays).
