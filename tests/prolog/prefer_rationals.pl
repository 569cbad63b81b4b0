% The flag prefer_rationals, on each of the ways in which an expression is evaluated.

:- expects_dialect(swi).

quotient(A, B, Q) :- Q is A / B.
shifted(A, B, Q) :- Q is A / B + 1.
power(A, B, P) :- P is A ** B.
is_third(A, B) :- A / B =:= 1r3.

harmonic(0, Sum, Sum) :- !.
harmonic(N, Before, Sum) :- After is Before + 1 / N, M is N - 1, harmonic(M, After, Sum).

exactly(Goal) :-
    setup_call_cleanup(set_prolog_flag(prefer_rationals, true), once(Goal), set_prolog_flag(prefer_rationals, false)).

:- begin_tests(prefer_rationals).

test(off_at_first, Q == 0.25) :- current_prolog_flag(prefer_rationals, false), quotient(1, 4, Q).
test(built_at_run_time, L == [1r3, 2, 1r4, -1r8, 0.5, 4r3]) :-
    exactly(maplist([E, V]>>(V is E), [1/3, 4/2, 2** -2, -2 ^ -3, 1/2.0, 1 + 1/3], L)).
test(in_a_clause, L == [1r3, 4r3, 1r2]) :-
    exactly(( quotient(1, 3, A), shifted(1, 3, B), power(2, -1, C), is_third(2, 6) )), L = [A, B, C].
test(big, Q == 1000000000000000000000000000000r7) :- Big is 10 ** 30, exactly(quotient(Big, 7, Q)).
test(by_zero, error(evaluation_error(zero_divisor))) :- exactly(quotient(1, 0, _)).
test(in_code_that_has_run_without_it, Sum == 7381r2520) :-
    harmonic(300, 0, Float), float(Float), exactly(harmonic(10, 0, Sum)).

:- end_tests(prefer_rationals).
