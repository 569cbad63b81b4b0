% What `expects_dialect(swi)` does to a module, and to no other.

:- module(swi_program, []).
:- expects_dialect(swi).

word --> "ab".

:- begin_tests(swi_dialect).

test(flag, D-U == swi-iso) :- current_prolog_flag(dialect, D), user:current_prolog_flag(dialect, U).
test(strings) :- string("text").
test(string_in_a_grammar) :- phrase(word, `ab`).
test(arithmetic, X-Y == 2-2.0) :- X is 4/2, call(user:is, Y, 4/2).
test(numbers_sort_by_value, L == [1, 1.5, 2]) :- msort([2, 1.5, 1], L).
test(unknown_flag_fails, fail) :- current_prolog_flag(no_such_flag, _).
test(unknown_flag_is_created, V == 1) :- set_prolog_flag(fresh, 1), current_prolog_flag(fresh, V).
test(unknown_dialect, error(domain_error(dialect, cobol))) :- expects_dialect(cobol).

:- end_tests(swi_dialect).
