% Cryptarithms: every solution of SEND + MORE = MONEY and of DONALD + GERALD = ROBERT.

:- if(current_prolog_flag(dialect, gprolog)).
digits(Variables) :- fd_domain(Variables, 0, 9), fd_all_different(Variables).
search(Variables) :- fd_labeling(Variables).
:- else.
:- use_module(library(clpfd)).
digits(Variables) :- ins(Variables, '..'(0, 9)), all_different(Variables).
search(Variables) :- label(Variables).
:- endif.

top :-
    findall(Digits, money(Digits), [[9, 5, 6, 7, 1, 0, 8, 2]]),
    findall(Digits, robert(Digits), [[5, 2, 6, 4, 8, 1, 9, 7, 3, 0]]).

money(Digits) :-
    Digits = [S, E, N, D, M, O, R, Y],
    digits(Digits),
    S #\= 0, M #\= 0,
    1000*S + 100*E + 10*N + D + 1000*M + 100*O + 10*R + E #= 10000*M + 1000*O + 100*N + 10*E + Y,
    search(Digits).

robert(Digits) :-
    Digits = [D, O, N, A, L, G, E, R, B, T],
    digits(Digits),
    D #\= 0, G #\= 0, R #\= 0,
    100000*D + 10000*O + 1000*N + 100*A + 10*L + D + 100000*G + 10000*E + 1000*R + 100*A + 10*L + D
        #= 100000*R + 10000*O + 1000*B + 100*E + 10*R + T,
    search(Digits).
