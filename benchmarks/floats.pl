% Floats: counts the points of a grid that stay in the Mandelbrot set for fifty steps.

top :- rows(40, 0, Inside), Inside == 425.

rows(0, Inside, Inside) :- !.
rows(Row, Inside0, Inside) :-
    Y is Row*0.0625-1.25, columns(48, Y, Inside0, Inside1), Next is Row-1, rows(Next, Inside1, Inside).

columns(0, _, Inside, Inside) :- !.
columns(Column, Y, Inside0, Inside) :-
    X is Column*0.0625-2.25,
    ( stays(50, 0.0, 0.0, X, Y) -> Inside1 is Inside0+1 ; Inside1 = Inside0 ),
    Next is Column-1,
    columns(Next, Y, Inside1, Inside).

stays(0, _, _, _, _) :- !.
stays(Steps, Re, Im, X, Y) :-
    Re*Re+Im*Im =< 4.0,
    NextRe is Re*Re-Im*Im+X, NextIm is 2.0*Re*Im+Y, Fewer is Steps-1,
    stays(Fewer, NextRe, NextIm, X, Y).
