% Transitive closure of a complete graph of 50 nodes, by double recursion.

:- table path/2.
:- dynamic(edge/2).

:- forall(( between(1, 50, From), between(1, 50, To), From =\= To ), assertz(edge(From, To))).

top :- abolish_all_tables, findall(x, path(_, _), Paths), length(Paths, 2500).

path(X, Y) :- path(X, Z), path(Z, Y).
path(X, Y) :- edge(X, Y).
