% Queens: counts every placement of eight, and finds the first of thirty by first fail.

:- if(current_prolog_flag(dialect, gprolog)).
range(Variables, Low, High) :- fd_domain(Variables, Low, High).
first_fail(Variables) :- fd_labeling(Variables, [variable_method(first_fail)]).
:- else.
:- use_module(library(clpfd)).
range(Variables, Low, High) :- ins(Variables, '..'(Low, High)).
first_fail(Variables) :- labeling([ff], Variables).
:- endif.

top :-
    findall(Rows, queens(8, Rows), Placements), length(Placements, 92),
    once(queens(30, Large)), sort(Large, Sorted), length(Sorted, 30).

queens(Size, Rows) :-
    length(Rows, Size),
    range(Rows, 1, Size),
    peaceful(Rows),
    first_fail(Rows).

peaceful([]).
peaceful([Row|Rows]) :- out_of_reach(Rows, Row, 1), peaceful(Rows).

out_of_reach([], _, _).
out_of_reach([Other|Others], Row, Distance) :-
    Row #\= Other, Row #\= Other + Distance, Row + Distance #\= Other,
    Next is Distance + 1,
    out_of_reach(Others, Row, Next).
