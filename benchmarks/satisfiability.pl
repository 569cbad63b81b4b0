% Search: unit propagation and splitting show that six pigeons do not fit in five holes.

top :- \+ satisfiable(6, 5), satisfiable(5, 5).

satisfiable(Pigeons, Holes) :-
    rows(Pigeons, Holes, Rows),
    somewhere(Rows, Clauses, Rest),
    apart(Rows, Rest),
    solve(Clauses).

rows(0, _, []) :- !.
rows(N, Holes, [Row|Rows]) :- length(Row, Holes), M is N-1, rows(M, Holes, Rows).

somewhere([], Tail, Tail).
somewhere([Row|Rows], [Clause|Clauses], Tail) :- positives(Row, Clause), somewhere(Rows, Clauses, Tail).

positives([], []).
positives([V|Vs], [true-V|Literals]) :- positives(Vs, Literals).

apart([], []).
apart([Row|Rows], Clauses) :- apart_from(Rows, Row, Clauses, Rest), apart(Rows, Rest).

apart_from([], _, Tail, Tail).
apart_from([Other|Rows], Row, Clauses, Tail) :-
    not_both(Row, Other, Clauses, Rest), apart_from(Rows, Row, Rest, Tail).

not_both([], [], Tail, Tail).
not_both([A|As], [B|Bs], [[false-A, false-B]|Clauses], Tail) :- not_both(As, Bs, Clauses, Tail).

solve(Clauses) :-
    simplify(Clauses, Open, Changed),
    (   Open == [] -> true
    ;   Changed == yes -> solve(Open)
    ;   Open = [[_-V|_]|_], ( V = true ; V = false ), solve(Open)
    ).

simplify([], [], _).
simplify([Clause|Clauses], Open, Changed) :-
    (   undecided(Clause, Literals)
    ->  (   Literals = [Sign-V] -> V = Sign, Changed = yes, Open = Rest
        ;   Literals = [_|_], Open = [Literals|Rest]
        )
    ;   Open = Rest
    ),
    simplify(Clauses, Rest, Changed).

% Fails if the clause already holds.
undecided([], []).
undecided([Sign-V|Literals], Open) :-
    (   var(V) -> Open = [Sign-V|Rest] ; V \== Sign, Open = Rest ),
    undecided(Literals, Rest).
