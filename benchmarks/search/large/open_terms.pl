% Langford pairings of order 11, found by matching patterns against a list of unbound variables.
solution(Row) :-
    Row = [_,_,_,_,_,_,_,_,_,_,_,_,_,_,_,_,_,_,_,_,_,_],
    fit([11,10,9,8,7,6,5,4,3,2,1], Row).

fit([], _).
fit([N|Ns], Row) :- pair(N, Pattern), within(Pattern, Row), fit(Ns, Row).

within(Row, Row).
within(Pattern, [_|Row]) :- within(Pattern, Row).

pair(1, [1,_,1|_]).
pair(2, [2,_,_,2|_]).
pair(3, [3,_,_,_,3|_]).
pair(4, [4,_,_,_,_,4|_]).
pair(5, [5,_,_,_,_,_,5|_]).
pair(6, [6,_,_,_,_,_,_,6|_]).
pair(7, [7,_,_,_,_,_,_,_,7|_]).
pair(8, [8,_,_,_,_,_,_,_,_,8|_]).
pair(9, [9,_,_,_,_,_,_,_,_,_,9|_]).
pair(10, [10,_,_,_,_,_,_,_,_,_,_,10|_]).
pair(11, [11,_,_,_,_,_,_,_,_,_,_,_,11|_]).

solutions(35584).

top :- findall(x, solution(_), All), length(All, N), solutions(N).
