% CROSS + ROADS = DANGER in base 13, by generate and test.
solution([C,R,O,S,A,D,N,G,E]) :-
    digit(C), C > 0,
    digit(R), R > 0, R =\= C,
    digit(O), O =\= C, O =\= R,
    digit(S), S =\= C, S =\= R, S =\= O,
    digit(A), A =\= C, A =\= R, A =\= O, A =\= S,
    digit(D), D > 0, D =\= C, D =\= R, D =\= O, D =\= S, D =\= A,
    digit(N), N =\= C, N =\= R, N =\= O, N =\= S, N =\= A, N =\= D,
    digit(G), G =\= C, G =\= R, G =\= O, G =\= S, G =\= A, G =\= D, G =\= N,
    digit(E), E =\= C, E =\= R, E =\= O, E =\= S, E =\= A, E =\= D, E =\= N, E =\= G,
    28561*C + 2197*R + 169*O + 14*S + 28561*R + 2197*O + 169*A + 13*D + S
        =:= 371293*D + 28561*A + 2197*N + 169*G + 13*E + R.

digit(0). digit(1). digit(2). digit(3). digit(4).
digit(5). digit(6). digit(7). digit(8). digit(9).
digit(10). digit(11). digit(12).

solutions(27).

top :- findall(x, solution(_), All), length(All, N), solutions(N).
