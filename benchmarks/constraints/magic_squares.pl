% Magic squares: counts those of order four that have 1 in a corner, and finds one of order five.

:- if(current_prolog_flag(dialect, gprolog)).
permutation_of(Size, Variables) :- fd_domain(Variables, 1, Size), fd_all_different(Variables).
first_fail(Variables) :- fd_labeling(Variables, [variable_method(first_fail)]).
:- else.
:- use_module(library(clpfd)).
permutation_of(Size, Variables) :- ins(Variables, '..'(1, Size)), all_different(Variables).
first_fail(Variables) :- labeling([ff], Variables).
:- endif.

top :-
    findall(x, magic(4, [1|_]), Squares), length(Squares, 416),
    once(magic(5, Cells)), sort(Cells, Sorted), length(Sorted, 25).

magic(Order, Cells) :-
    Size is Order * Order,
    length(Cells, Size),
    permutation_of(Size, Cells),
    findall(First-Stride, line(Order, First, Stride), Lines),
    Total is Order * (Size + 1) // 2,
    totals(Lines, Order, Cells, Total),
    first_fail(Cells).

line(Order, First, 1) :- between(1, Order, Row), First is (Row - 1) * Order + 1.
line(Order, First, Order) :- between(1, Order, First).
line(Order, 1, Stride) :- Stride is Order + 1.
line(Order, Order, Stride) :- Stride is Order - 1.

totals([], _, _, _).
totals([First-Stride|Lines], Order, Cells, Total) :-
    line_sum(Order, First, Stride, Cells, Sum),
    Sum #= Total,
    totals(Lines, Order, Cells, Total).

line_sum(0, _, _, _, 0) :- !.
line_sum(Count, Position, Stride, Cells, Sum + Cell) :-
    nth1(Position, Cells, Cell),
    Fewer is Count - 1, Next is Position + Stride,
    line_sum(Fewer, Next, Stride, Cells, Sum).
