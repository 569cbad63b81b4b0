% Sudoku: solves three puzzles from which no clue can be taken, and shows that each has one solution.

:- if(current_prolog_flag(dialect, gprolog)).
digits(Variables) :- fd_domain(Variables, 1, 9).
different(Variables) :- fd_all_different(Variables).
first_fail(Variables) :- fd_labeling(Variables, [variable_method(first_fail)]).
:- else.
:- use_module(library(clpfd)).
digits(Variables) :- ins(Variables, '..'(1, 9)).
different(Variables) :- all_different(Variables).
first_fail(Variables) :- labeling([ff], Variables).
:- endif.

top :- \+ ( puzzle(Cells), \+ findall(Cells, sudoku(Cells), [_]) ).

sudoku(Cells) :-
    digits(Cells),
    rows(Cells, Rows),
    columns(Rows),
    blocks(Rows),
    first_fail(Cells).

rows([], []).
rows([A, B, C, D, E, F, G, H, I|Cells], [Row|Rows]) :-
    Row = [A, B, C, D, E, F, G, H, I],
    different(Row),
    rows(Cells, Rows).

columns([[]|_]) :- !.
columns(Rows) :- heads(Rows, Column, Tails), different(Column), columns(Tails).

heads([], [], []).
heads([[Head|Tail]|Rows], [Head|Heads], [Tail|Tails]) :- heads(Rows, Heads, Tails).

blocks([]).
blocks([Top, Middle, Bottom|Rows]) :- band(Top, Middle, Bottom), blocks(Rows).

band([], [], []).
band([A, B, C|Top], [D, E, F|Middle], [G, H, I|Bottom]) :-
    different([A, B, C, D, E, F, G, H, I]),
    band(Top, Middle, Bottom).

puzzle([4,_,1,_,7,_,_,_,_, _,_,_,_,_,_,_,_,2, _,_,_,_,_,_,_,5,_,
        7,3,_,_,_,5,_,4,6, _,5,_,_,_,6,_,_,_, _,_,6,8,_,_,_,_,_,
        _,_,3,_,_,8,_,_,9, _,7,_,_,3,_,_,2,5, _,_,_,7,2,_,1,_,_]).
puzzle([2,_,_,_,_,_,9,4,_, 6,_,7,_,_,_,_,_,2, _,3,_,_,_,_,_,_,_,
        1,_,_,4,_,_,_,_,_, 9,2,5,_,_,6,_,_,3, _,6,8,_,_,_,_,_,_,
        _,9,_,_,_,_,6,_,5, _,_,_,_,6,5,_,8,_, 3,_,_,7,_,_,_,_,_]).
puzzle([9,_,2,6,_,_,_,_,_, 1,_,8,_,7,2,6,_,_, _,_,_,_,_,_,_,_,_,
        _,5,_,_,3,_,_,_,4, _,3,_,1,_,4,2,5,_, _,_,1,2,_,_,_,_,_,
        5,_,3,_,_,6,7,_,_, _,_,_,_,_,_,_,_,3, 7,9,_,_,_,_,_,_,_]).
