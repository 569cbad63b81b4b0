% Transitive closure of a complete graph of 60 nodes, by left recursion.

:- table path/2.
:- dynamic(edge/2).

:- forall(( between(1, 60, From), between(1, 60, To), From =\= To ), assertz(edge(From, To))).

top :- abolish_all_tables, findall(x, path(_, _), Paths), length(Paths, 3600).

path(X, Y) :- path(X, Z), edge(Z, Y).
path(X, Y) :- edge(X, Y).
