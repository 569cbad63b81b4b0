% Predicates with ever new names are defined and abolished in bounded memory.

fresh(Parts, Name) :- atomic_list_concat(Parts, '_', Name).

% A body of predicates that are never defined.
undefined(0, _, true) :- !.
undefined(K, N, (Goal, Goals)) :- fresh([never, N, K], Goal), J is K - 1, undefined(J, N, Goals).

rule(N) :-
    fresh([p, N], Name), Head =.. [Name, X, Y], undefined(100, N, Never),
    assertz((Head :- X > 0 -> Y is X + 1 ; Never)),
    call(Name, 1, 2),
    abolish(Name/2).

in_new_module(N) :- fresh([m, N], Module), assertz(Module:own(N)), abolish(Module:own/1).

tabled(N) :- fresh([t, N], Name), table(Name/1 as dynamic), abolish(Name/1).

% Its table holds its own name.
self_naming(N) :-
    fresh([s, N], Name), table(Name/1 as dynamic), Fact =.. [Name, f(Name)], assertz(Fact),
    call(Name, _), abolish(Name/1).

main :-
    forall(between(1, 1000, N), rule(N)),
    forall(between(1, 200000, N), in_new_module(N)),
    forall(between(1, 100000, N), tabled(N)),
    forall(between(1, 80000, N), self_naming(N)),
    write(done), nl.
