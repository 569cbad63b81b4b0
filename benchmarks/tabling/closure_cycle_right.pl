% Transitive closure of a cycle of 300 nodes, by right recursion.

:- table path/2.
:- dynamic(edge/2).

:- forall(( between(1, 300, From), To is From mod 300 + 1 ), assertz(edge(From, To))).

top :- abolish_all_tables, findall(x, path(_, _), Paths), length(Paths, 90000).

path(X, Y) :- edge(X, Z), path(Z, Y).
path(X, Y) :- edge(X, Y).
