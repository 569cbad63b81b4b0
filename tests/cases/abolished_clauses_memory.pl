% The clauses of an abolished predicate are freed, although its name is never used again.

main :-
    numlist(1, 5000, List),
    forall(between(1, 4000, N),
           ( atomic_list_concat([p, N], Name), Fact =.. [Name, List], assertz(Fact), abolish(Name/1) )),
    write(done), nl.
