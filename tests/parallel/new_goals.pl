% Parallel searches for ever new predicates take bounded memory, in the calling thread and in the others.

search(N, Data) :-
    atomic_list_concat([p, N], Name), Head =.. [Name, X],
    assertz((Head :- between(1, 4, X), Data \== [])),
    par_findall(X, ( Head, between(1, 2, _) ), [_, _, _, _, _, _, _, _], [threads(2), vector(false), grain(0)]),
    abolish(Name/1).

searches(Count) :- numlist(1, 100, Data), forall(between(1, Count, N), search(N, Data)).
