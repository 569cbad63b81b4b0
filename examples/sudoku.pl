% Sudoku by coroutining: dif/2 states the rules first, and rejects a digit as soon as it breaks one.
%
%     ronri examples/sudoku.pl

:- initialization(main, main).

puzzle([[_,_,_, _,_,_, 3,5,_],
        [6,_,_, _,2,_, _,4,8],
        [_,_,9, _,3,6, 2,_,1],

        [7,_,8, _,_,3, 1,_,2],
        [_,_,_, 2,4,7, _,_,_],
        [3,_,2, 6,_,_, 7,_,4],

        [4,_,1, 7,5,_, 8,_,_],
        [8,3,_, _,1,_, _,_,5],
        [_,2,5, _,_,_, _,_,_]]).

main :-
    puzzle(Rows),
    solve(Rows),
    forall(member(Row, Rows), format("~d ~d ~d  ~d ~d ~d  ~d ~d ~d~n", Row)).

solve(Rows) :-
    numlist(1, 9, Digits),
    maplist(column(Rows), Digits, Columns),
    boxes(Rows, Boxes),
    append([Rows, Columns, Boxes], Groups),
    maplist(all_different, Groups),
    append(Rows, Cells),
    maplist(between(1, 9), Cells).

column(Rows, Index, Column) :-
    maplist(nth1(Index), Rows, Column).

boxes([], []).
boxes([[], [], []|Rows], Boxes) :-
    boxes(Rows, Boxes).
boxes([[A,B,C|Top], [D,E,F|Middle], [G,H,I|Bottom]|Rows], [[A,B,C,D,E,F,G,H,I]|Boxes]) :-
    boxes([Top, Middle, Bottom|Rows], Boxes).

all_different([]).
all_different([Cell|Cells]) :-
    maplist(dif(Cell), Cells),
    all_different(Cells).
