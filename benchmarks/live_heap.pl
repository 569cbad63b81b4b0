% Garbage collection: a tree of half a million nodes stays alive while many small ones come and go.

top :- tree(19, Kept), churn(1000, 0, Brief), size(Kept, 0, Size), Size-Brief == 524287-1023000.

tree(0, leaf) :- !.
tree(Depth, node(Left, Depth, Right)) :- Less is Depth-1, tree(Less, Left), tree(Less, Right).

size(leaf, Size, Size).
size(node(Left, _, Right), Size0, Size) :-
    Size1 is Size0+1, size(Left, Size1, Size2), size(Right, Size2, Size).

churn(0, Total, Total) :- !.
churn(N, Total0, Total) :- tree(10, Tree), size(Tree, Total0, Total1), M is N-1, churn(M, Total1, Total).
