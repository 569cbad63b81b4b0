% Same generation on a cylinder of 16 rings of 24 nodes, in which each node has two parents.

:- table same_generation/2.
:- dynamic(parent/2).

:- forall(( between(1, 15, Ring), between(0, 23, Place), member(Step, [0, 5]) ),
          ( Child is Ring*24 + Place, Parent is (Ring-1)*24 + (Place+Step) mod 24, assertz(parent(Child, Parent)) )).

top :- abolish_all_tables, findall(x, same_generation(_, _), Pairs), length(Pairs, 5737).

same_generation(X, X).
same_generation(X, Y) :- parent(X, A), same_generation(A, B), parent(Y, B).
