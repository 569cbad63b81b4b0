% Cuts back to marks that no clause was given, inside each construct that keeps a choice point of its own.
% That may end the run early, but must not crash it.

:- table(tabled/2).
:- dynamic(fact/1).
:- dynamic(step/1).
property(step(io(n, integer)), queue).

tabled(Goal, N) :- tabled(Goal, M), M < 2, call(Goal), N is M + 1.
tabled(_, 0).

inside(Goal, Goal).
inside(Goal, catch(( member(_, [1, 2]), Goal, throw(ball) ), ball, true)).
inside(Goal, setup_call_cleanup(true, ( member(_, [1, 2]), Goal ), Goal)).
inside(Goal, findall(X, ( fact(X), Goal ), _)).
inside(Goal, ( retract(fact(X)), assertz(fact(X)), Goal )).
inside(Goal, ( step(_), Goal, once(retract(step(X))), assertz(step(X)) )).
inside(Goal, ( member(_, [1, 2]), Goal *-> true ; true )).
inside(Goal, ( fact(_), Goal -> true ; true )).
inside(Goal, \+ ( sub_atom(abc, _, _, _, _), Goal, fail )).
inside(Goal, ( freeze(X, Goal), fact(X) )).
inside(Goal, tabled(Goal, _)).

% The marks of the choice points that a goal runs under differ by multiples of a cell.
forged(Distance) :- '$mark'(Mark), Forged is Mark - Distance, '$cut'(Forged), garbage_collect.

forge(Distance, Number) :-
    findall(Goal, ( inside(forged(Distance), Inner), inside(Inner, Goal) ), Goals),
    nth0(Number, Goals, Goal),
    abolish_all_tables,
    retractall(fact(_)), retractall(step(_)),
    forall(between(1, 2, N), ( assertz(fact(N)), assertz(step(N)) )),
    forall(limit(20, Goal), true).
