% Transitive closure of a cycle of 60 nodes, by double recursion.

:- table path/2.
:- dynamic(edge/2).

:- forall(( between(1, 60, From), To is From mod 60 + 1 ), assertz(edge(From, To))).

top :- abolish_all_tables, findall(x, path(_, _), Paths), length(Paths, 3600).

path(X, Y) :- path(X, Z), path(Z, Y).
path(X, Y) :- edge(X, Y).
