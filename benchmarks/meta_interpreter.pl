% clause/2: an interpreter that counts its steps runs Ackermann's function on successor terms.

:- dynamic(ackermann/3).
:- dynamic(unary/2).

top :- prove(( unary(3, M), unary(4, N), ackermann(M, N, R), unary(125, R) ), 0, Steps), !, Steps == 10442.

prove(true, Steps, Steps) :- !.
prove((A, B), Steps0, Steps) :- !, prove(A, Steps0, Steps1), prove(B, Steps1, Steps).
prove(Goal, Steps, Steps) :- primitive(Goal), !, call(Goal).
prove(Goal, Steps0, Steps) :- clause(Goal, Body), Steps1 is Steps0+1, prove(Body, Steps1, Steps).

primitive(_ is _).
primitive(_ > _).

ackermann(z, N, s(N)).
ackermann(s(M), z, R) :- ackermann(M, s(z), R).
ackermann(s(M), s(N), R) :- ackermann(s(M), N, Q), ackermann(M, Q, R).

unary(0, z).
unary(N, s(U)) :- N > 0, M is N-1, unary(M, U).
