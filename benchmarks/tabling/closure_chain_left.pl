% Transitive closure of a chain of 400 nodes, by left recursion.

:- table path/2.
:- dynamic(edge/2).

:- forall(( between(2, 400, To), From is To-1 ), assertz(edge(From, To))).

top :- abolish_all_tables, findall(x, path(_, _), Paths), length(Paths, 79800).

path(X, Y) :- path(X, Z), edge(Z, Y).
path(X, Y) :- edge(X, Y).
