% Calls of Fortran.

:- load_foreign('./libfortran_routines.so').

:- extassert(fortran(a(int, char(10)), aa)).
:- extassert(fortran(lengths(char(8), int, string, int, int, int), 'LENGTHS')).
:- extassert(fortran(find(value(char), string, return(int)))).
:- extassert(fortran(kinds(int8, int16, int64, real, double, double, logical))).
:- extassert(fortran(increment(int), increment_)).
:- extassert(fortran(half(real, return(real)))).
:- extassert(fortran(repeated(string, int, return(char(12))))).
:- extassert(fortran(element(int, int, array(int, [arg(1), arg(2)]), int, int, return(int)))).
:- extassert(fortran(label(int, int, int, array(int, [arg(1), arg(2), arg(3)])))).
:- extassert(fortran(label_shape(int, int, int, array(int)), label)).
:- extassert(fortran(add_row(int, int, inout(array(double))))).
:- extassert(fortran(reverse_words(int, array(char(6))))).
:- extassert(fortran(square(record(double, double)))).
:- extassert(fortran(area(double, double, return(double)), shapes:area)).
:- extassert(fortran(successor(value(int), return(int)), symbol('Successor'))).

:- begin_tests(fortran).

test(unbound_receives, true(X == 'No.3')) :- a(3, X).
test(bound_is_input) :- a(3, anything).
test(too_long, error(representation_error(text_length))) :- a(3, '12345678901').
test(out_of_range, error(representation_error(int32))) :- a(4294967299, _).
test(hidden_lengths_and_blanks, true([A, B, Used] == [108, 6, 3])) :- lengths(abc, 100, 東京, A, B, Used).
test(character_by_value_has_a_length, true(X == 503)) :- find(c, abcde, X).
test(empty_text, true(B-Used == 0-0)) :- lengths('', 0, '', _, B, Used).
test(string_is_no_output, error(instantiation_error)) :- lengths(a, 0, _, _, _, _).
test(kinds, true(Total-Positive == 4999999699.75-true)) :- kinds(-1, -300, 5000000000, 0.5, 0.25, Total, Positive).
test(both_ways, true(X-Y == 42-1)) :- increment(41-X), increment(Y).
test(function, true(X == 1.5)) :- half(3, X).
test(text_function, true(X == ababab)) :- repeated(ab, 3, X).
test(column_order, true(X-Y == 4-3)) :-
    element(2, 3, [[1, 2, 3], [4, 5, 6]], 2, 1, X),
    list_to_array(integer, [2, 3], [1, 2, 3, 4, 5, 6], A), element(2, 3, A, 1, 3, Y).
test(flat_list_is_memory, true(X == 2)) :- element(2, 3, [1, 2, 3, 4, 5, 6], 2, 1, X).
test(three_dimensions, true(X == [[[111, 112], [121, 122], [131, 132]], [[211, 212], [221, 222], [231, 232]]])) :-
    label(2, 3, 2, X).
test(variables_give_the_shape, true(A-B == 112-211)) :- label_shape(2, 1, 2, [[[_, A]], [[B, _]]]).
test(shared_variable, fail) :- label_shape(1, 1, 2, [[[A, A]]]).
test(no_shape, error(instantiation_error)) :- label_shape(1, 1, 1, _).
test(matrix_in_place, true(L == [1.0, 1.0, 1.0, 2.0, 2.0, 2.0])) :-
    array_new(float, [2, 3], A), add_row(2, 3, A), array_to_list(A, L).
test(texts, true(X == [東京, '', one])) :- reverse_words(3, [one, '', 東京]-X).
test(complex, true(X == record(-3.0, 4.0))) :- square(record(1, 2)-X).
test(module_procedure, true(X == 6.0)) :- area(2, 3, X).
test(bind_c, true(X == 8)) :- successor(7, X).

:- end_tests(fortran).
