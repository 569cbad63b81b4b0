% Clauses and goals with ever new meta-calls come and go in bounded memory.

:- dynamic(passing/2).

add(X, Y, Z) :- Z is X + Y.

clauses(N) :-
    assertz((passing(In, Out) :- maplist(add(N), In, Mid), catch(maplist([X,Y]>>(Y is X - N), Mid, Out), _, true))),
    assertz((passing(In, Out) :- maplist([X,Y]>>(Y is X + N - N), In, Out))),
    findall(Out, passing([1], Out), [[1],[1]]),
    retractall(passing(_, _)).

% Each number gives another shape.
goal(0, true) :- !.
goal(N, (First, Rest)) :-
    ( N mod 2 =:= 0 -> First = atom(a) ; First = integer(1) ),
    Half is N // 2,
    goal(Half, Rest).

main :-
    forall(between(1, 5000, N), clauses(N)),
    forall(between(1, 50000, N), (goal(N, Goal), Goal)),
    write(done), nl.
