% Transitive closure of a chain of 100 nodes, by double recursion.

:- table path/2.
:- dynamic(edge/2).

:- forall(( between(2, 100, To), From is To-1 ), assertz(edge(From, To))).

top :- abolish_all_tables, findall(x, path(_, _), Paths), length(Paths, 4950).

path(X, Y) :- path(X, Z), path(Z, Y).
path(X, Y) :- edge(X, Y).
