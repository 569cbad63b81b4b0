% PL/I's calling convention, against procedures that are written in C.

:- load_foreign('./libpli_stand_in.so').

:- extassert(pli(greet(char(8), varying(20)))).
:- extassert(pli(cents(packed(3, 2), return(int)))).
:- extassert(pli(row_sum(array(double, [2, 3]), int16, double), rowsum)).

:- begin_tests(pli).

test(blanks_and_varying, true(X-Y == 'Ada     !'-'Hello, Ada     !')) :- greet('Ada', X), greet('Ada', 'Hello, '-Y).
test(varying_too_long, error(representation_error(text_length))) :- greet(a, '123456789012345678901').
test(fixed_decimal, true(X == -125)) :- cents(-1.25, X).
test(row_order, true(X == 15.0)) :- row_sum([[1, 2, 3], [4, 5, 6]], 2, X).

:- end_tests(pli).
