% Goals that one layer or the other must answer, or that both must decline. See check_cases/0.

:- style_check(-singleton).
:- discontiguous(case/4).

case(Layer, [all, count, first], Template, Goal) :- runs(Layer, Template, Goal).

% Generators, and lanes of each width.
runs(columns, x, true).
runs(columns, x, fail).
runs(columns, X-Y, ( between(1, 70, X), between(X, 70, Y), (X*Y) mod 7 =:= 3 )).
runs(columns, X-Y, ( between(-130, 130, X), between(0, 3, Y), X rem 5 =\= Y )).
runs(columns, X-Y, ( between(1, 300, N), X is N * 10000000000, between(1, 20, Y), (X + Y) mod 11 =:= 0 )).
runs(columns, X, ( between(4611686018, 4611691018, X), X /\ 255 =:= 7 )).
runs(columns, X, between(1, 5000, X)).
runs(columns, X, ( between(1, 3000, X), between(10, 20, X) )).
runs(columns, Vs, ( between(-9, 9, A), member(B, [-128, -3, -1, 2, 7, 127]), maplist(value(A, B), [//, rem, div, mod], Vs) )).
runs(columns, Vs, ( member(A, [-2147483648, -128, 2147483647]), member(B, [-1, 3]), maplist(value(A, B), [//, mod, *], Vs) )).
runs(columns, Vs, ( between(-5, 5, A), between(0, 40, B), maplist(value(A, B), [<<, >>, /\, \/, xor, min, max, gcd], Vs) )).
runs(columns, V, ( between(-128, 127, A), V is abs(A) + sign(A) * \A - A^3 )).
runs(columns, X-Y, ( between(0, 5, X), succ(Y, X) ; between(0, 5, X), succ(X, Y) )).
runs(columns, O, ( colour(X), member(Y, [green, amber]), compare(O, f(X, 1), f(Y, 1)) )).
% Tables of facts.
runs(columns, [A, B, C, D], ( next(A, B), next(C, D), next(A, C), next(A, D), next(B, C) )).
runs(columns, X-Y-Z, ( edge(X, Y), edge(Y, Z), \+ edge(X, Z) )).
runs(columns, X, edge(X, X)).
runs(columns, X-Y, ( between(0, 9, X), between(0, 9, Y), edge(X, Y) )).
runs(columns, X-Y, ( between(0, 2, N), X is N * 1000000, sparse(X, Y) )).
runs(columns, X-Z, ( square(X, Y), square(Z, W), Y + W =:= 2500 )).
runs(columns, X-Y, ( member(X, [3, 250, 299, 300]), square(X, Y) )).
% Lists whose length is the same in every lane.
runs(columns, Qs, queens([1, 2, 3, 4, 5, 6], [], Qs)).
runs(columns, P, ( numlist(1, 5, L), permutation(L, P) )).
runs(columns, L, ( length(L, 4), maplist(between(0, 3), L), sum_list(L, 6) )).
runs(columns, L, ( length(L, 3), maplist(colour, L), L = [X|Xs], maplist(\=(X), Xs) )).
runs(columns, I-X, ( between(0, 4, I), nth1(I, [a, b, c], X) )).
runs(columns, X, ( between(1, 4, X), member(X, [1, 2, 2, 4]) )).
runs(columns, f(X, Y, Y, _, 1.5, 100000000000000000000), between(1, 3, X)).
runs(columns, T, ( between(1, 3, X), T =.. [f, X, _], functor(T, F, N), arg(N, T, F) )).
runs(columns/declined, P,
     ( between(1, 3, N), findall(X-a, ( member(D, [0, 5, 9]), X is N + D ), L), permutation(L, P) )).
% Control.
runs(columns, x, sums([3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43], 0, 100)).
runs(columns, X-Y, ( between(1, 9, X), ( X mod 2 =:= 0 -> T is X // 2, Y = T ; Y is 3*X + 1 ) )).
runs(columns, X-Y, ( between(1, 9, X), ( X > 4 -> between(1, 200, Y), Y mod 50 =:= X ; between(X, 150, Y) ) )).
runs(columns, X-Y, ( between(1, 3, X), ( between(1, 200, Y) ; Y = 0 ; between(X, 300, Y), Y > 290 ) )).
runs(columns, N, ( between(2, 100, N), M is N - 1, \+ ( between(2, M, D), N mod D =:= 0 ) )).
runs(columns, N, ( between(2, 2000, N), no_divisor(N, 2) )).
runs(columns, X-S, ( between(-2, 2, X), sign_name(X, S) )).
runs(columns, N-F, ( between(0, 10, N), factorial(N, F) )).
runs(columns, X-Y, ( between(0, 4, X), ( edge(X, Y) *-> true ; Y = -1 ) )).
runs(columns, X, ( between(1, 9, X), forall(member(D, [2, 3]), X mod D > 0) )).
runs(columns, X, ( between(1, 9, X), X > 3, ! )).
runs(columns, X-Y, ( between(0, 5, X), X > 0, Y is 60 // X )).
% Terms of different shapes.
runs(branches, Row, ( length(Row, 8), langford([4, 3, 2, 1], Row) )).
runs(branches, X-Y, ( member(X-Y, [A-A, f(A)-B, g(A, B)-g(B, 1)]), twice(X, Y, Y) )).
runs(branches, N-S, ( between(1, 30, N), collatz(N, 0, S) )).
runs(branches, X-Y, ( between(1, 4, X), inner_cut(X, Y) )).
runs(branches, N, ( between(1, 3, K), M is K * 2000, numlist(1, M, L), length(L, N) )).
% Errors and loops that Prolog never reaches.
runs(branches, X, ( member(X, [1, a]), ( X > 0, ! ; true ) )).
runs(branches, X, once(( X = 1 ; endless ))).
runs(branches, X, ( between(1, 3, X), \+ \+ ( collatz(27, 0, _) ; endless ) )).
runs(columns, X, once(( collatz(27, 0, X) ; throw(unseen) ))).
runs(columns, X, ( between(0, 9, X), once(( X =:= 0 ; 12 mod X =:= 0 )) )).
% What lanes leave to the machine.
runs(declined, X, ( between(0, 3, N), X is 6 // N )).
runs(declined, X, ( between(1, 3, N), X is N * 0.5 )).
runs(declined, X, ( between(1, 3, N), X is N + 1152921504606846975 )).
runs(declined, X, ( between(1, 3, X), ( X < 2 -> throw(small) ; true ) )).
runs(declined, X, ( between(1, 3, X), undefined_predicate )).
runs(declined, X, ( between(1, 3, X), call(( fail, 1 )) )).
runs(declined, X, ( G = !, call(( member(X, [1, 2]), G )) )).
runs(declined, X, looped(X)).
runs(declined, x, ( X = f(X), Y = f(Y), X = Y )).

% Answers of different shapes, which counting does not look at.
shaped(X-Y, append(X, Y, [1, f(_), Z, Z])).
shaped(S, sublist([a, b, c, d, e, f, g, h, i], S)).
shaped(X, member(X, [1, a, 2.5, f(Y, Y), [_|_]])).

case(branches, [all, first], Template, Goal) :- shaped(Template, Goal).
case(columns, [count], Template, Goal) :- shaped(Template, Goal).
case(columns, [first], X, ( between(1, inf, X), X * X > 1000000 )).
case(columns, [first], X-Y, ( between(1, 1000000000000, X), X < 3, between(1, 2, Y) )).
case(branches, [first], X, ( collatz(27, 0, X) ; endless )).
case(branches, [first], L, ( length(L, N), N > 3 )).
case(declined, [all], X, ( between(1, 1000000000000, X), X < 3, between(0, 2, Y), 1 // Y > 0 )).
case(declined, [all], X, ( collatz(27, 0, X), throw(left) ; endless )).
case(declined, [all], X, X = f(X)).
case(refused, [all], X, ( Y = Y, X = 1 )) :- freeze(Y, true).
case(refused, [all], X, ( Y = Y, X = 1 )) :- Y = f(Y).

check_gains :-
    gains(queens([1, 2, 3, 4, 5, 6, 7, 8], [], _)),
    gains(( between(1, 100, A), between(A, 100, B), between(B, 100, C), A*A + B*B =:= C*C )),
    \+ gains(( next(A, B), next(B, C) )),
    \+ gains(( between(1, 10000, N), collatz(N, 0, _) )),
    \+ gains(( between(2, 10000, N), no_divisor(N, 2) )).

no_divisor(N, D) :- D*D > N, !.
no_divisor(N, D) :- N mod D =\= 0, Next is D + 1, no_divisor(N, Next).

value(A, B, Function, Value) :- Expression =.. [Function, A, B], Value is Expression.

colour(red). colour(green). colour(blue). colour(yellow).

:- dynamic([next/2, square/2]).
:- forall(( colour(A), colour(B), A \== B ), assertz(next(A, B))).
:- forall(between(0, 299, N), ( Square is N*N, assertz(square(N, Square)) )).

edge(3, 1). edge(1, 2). edge(1, 5). edge(2, 2). edge(3, 5). edge(1, 2). edge(5, 1). edge(1, 9).

sparse(0, a). sparse(2000000, b). sparse(5, c). sparse(2000000, d).

queens([], Queens, Queens).
queens([Row|Rows], Placed, Queens) :-
    select(Queen, [Row|Rows], Rest), safe(Placed, Queen, 1), queens(Rest, [Queen|Placed], Queens).

safe([], _, _).
safe([Other|Others], Queen, Distance) :-
    abs(Queen - Other) =\= Distance, Further is Distance + 1, safe(Others, Queen, Further).

sign_name(X, negative) :- X < 0, !.
sign_name(0, zero) :- !.
sign_name(_, positive).

factorial(0, 1) :- !.
factorial(N, F) :- N > 0, M is N - 1, factorial(M, G), F is N * G.

sums([], Total, Total).
sums([X|Xs], Before, Total) :- After is Before + X, After =< Total, sums(Xs, After, Total).
sums([_|Xs], Before, Total) :- sums(Xs, Before, Total).

sublist([], []).
sublist([X|Xs], [X|Ys]) :- sublist(Xs, Ys).
sublist([_|Xs], Ys) :- sublist(Xs, Ys).

langford([], _).
langford([N|Ns], Row) :- length(Gap, N), append([N|Gap], [N|_], Pattern), append(_, Pattern, Row), langford(Ns, Row).

twice(X, X, X).
twice(f(X), g(X), g(1)).

collatz(1, Steps, Steps) :- !.
collatz(N, Before, Steps) :-
    ( N mod 2 =:= 0 -> M is N // 2 ; M is 3*N + 1 ), After is Before + 1, collatz(M, After, Steps).

inner_cut(X, Y) :- between(1, 3, Y), ( Y >= X, ! ; true ).
inner_cut(_, last).

endless :- endless.

:- table(looped/1).
looped(X) :- looped(X).
looped(1).
