% Calls of COBOL.

:- load_foreign('./libcobol_programs.so').

:- extassert(cobol(add_all(binary(2), binary(4), binary(9, 2), binary(18), packed(7, 2), unsigned(packed(4)),
                           display(4, 1), unsigned(display(3)), int, packed(22, 2)), 'add-all')).
:- extassert(cobol(spread(packed(7, 2), binary(7, 2), display(7, 2), unsigned(packed(8, 2)), double, char(10)))).
:- extassert(cobol(negate(display(38), packed(38)), 'NEGATE-WIDE')).
:- extassert(cobol(order_line(record(char(7), binary(4), record(packed(5, 2), display(9, 2)), char(12))), 'ORDER-LINE')).
:- extassert(cobol(count(array(packed(3), 3), return(int)), '1st-count')).
:- extassert(cobol(spoil_display(display(3)), spoil)).
:- extassert(cobol(spoil_packed(packed(5)), spoil)).

:- begin_tests(cobol).

test(inputs, true(Total =:= 100000000000005556 + rdiv(81, 100))) :-
    Cents is rdiv(-5, 100),
    add_all(-99, -300, Cents, 100000000000000000, -0.04, 5000, -10.1, 999, -33, Total).
test(outputs, forall(( member(Cents, [0, 25, -25, 1234550, -9999975]), X is rdiv(Cents, 100) ))) :-
    spread(X, Binary, Display, Unsigned, Float, _),
    Binary == X, Display == X, Unsigned =:= abs(X), Float =:= X.
test(edited, true(Text == '- 1,234.56')) :- spread(-1234.56, _, _, _, _, Text).
test(widest, true(Y =:= -X)) :- X is 1 - 10 ^ 38, negate(X, Y).
test(not_truncated, [forall(( member(E, [100000, -100000, 0.001, rdiv(1, 3), inf]), X is E )),
                     error(representation_error(decimal_digits))]) :-
    spread(X, _, _, _, _, _).
test(not_negative, error(representation_error(decimal_digits))) :- spread(1, _, _, -1, _, _).
test(not_a_number, error(type_error(number, one))) :- spread(one, _, _, _, _, _).
test(group, true(Price-Remark == Expected-'東京 |')) :-
    Expected is rdiv(5997, 100),
    order_line(record(東京, 3, record(19.99, Price), Remark)).
test(table_and_return_code, true([A, B, Calls] == [-1, 30, 1])) :-
    count([1, -2, A], First), count([10, 20, B], Second), Calls is Second - First.
test(spoiled, [forall(member(Goal, [spoil_display(_), spoil_packed(_)])), error(representation_error(decimal_digits))]) :-
    call(Goal).

:- end_tests(cobol).
