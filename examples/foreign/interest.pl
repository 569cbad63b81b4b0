% Calls a COBOL program. Build it first: cobc -free -m -o interest.so interest.cob

:- load_foreign('./interest.so').
:- extassert(cobol(add_interest(packed(9, 2), unsigned(display(4, 3)), char(13)), 'ADD-INTEREST')).

:- initialization(main, main).

main :-
    add_interest(1234.56-Balance, 0.035, Printed),
    format('~2f is printed as "~w"~n', [Balance, Printed]).
