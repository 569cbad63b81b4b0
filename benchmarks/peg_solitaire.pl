% Search: counts the games of five jumps on a triangular peg board.

top :- findall(x, play(5, b(o,x,x,x,x,x,x,x,x,x,x,x,x,x,x)), Games), length(Games, Count), Count == 1074.

play(0, _) :- !.
play(Moves, Board) :-
    ( line(From, Over, To) ; line(To, Over, From) ),
    arg(From, Board, x), arg(Over, Board, x), arg(To, Board, o),
    functor(Next, b, 15),
    arg(From, Next, o), arg(Over, Next, o), arg(To, Next, x),
    keep_others(15, Board, Next),
    Fewer is Moves-1,
    play(Fewer, Next).

keep_others(0, _, _) :- !.
keep_others(Hole, Board, Next) :-
    arg(Hole, Next, Peg),
    ( var(Peg) -> arg(Hole, Board, Peg) ; true ),
    Before is Hole-1,
    keep_others(Before, Board, Next).

line(1, 2, 4). line(2, 4, 7). line(4, 7, 11). line(3, 5, 8). line(5, 8, 12). line(6, 9, 13).
line(1, 3, 6). line(3, 6, 10). line(6, 10, 15). line(2, 5, 9). line(5, 9, 14). line(4, 8, 13).
line(4, 5, 6). line(7, 8, 9). line(8, 9, 10). line(11, 12, 13). line(12, 13, 14). line(13, 14, 15).
