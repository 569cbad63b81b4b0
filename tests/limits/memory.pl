% Running out of memory raises a resource error and leaves the engine usable; loops do not run out.

:- begin_tests(memory).

depth(0, 0) :- !.
depth(N, D) :- M is N-1, depth(M, E), D is E+1.

frames(N) :- M is N+1, frames(M), depth(0, _).
heap(L) :- heap([f(L, L)|L]).
choices(A, B) :- choices(A, B).
choices(_, _).
answers :- findall(f(_, _, _, _), repeat, _).
catches :- catch(catches, other, true).
cleanups :- call_cleanup(cleanups, true).
findalls :- findall(x, findalls, _).
full_findalls :- findall(X, ( between(1, 10000, X) ; full_findalls ), _).
meta_calls :- Goal = ( meta_calls, true ), call(Goal).
negations :- \+ negations.
wakings :- freeze(X, wakings), X = go, depth(0, _).

runaway(frames(0)).
runaway(heap([])).
runaway(choices(a, b)).
runaway(answers).
runaway(catches).
runaway(cleanups).
runaway(findalls).
runaway(full_findalls).
runaway(meta_calls).
runaway(negations).
runaway(wakings).
runaway(length(_, 100000000)).
runaway(functor(_, f, 10000000)).
runaway(_ is 1 << (1 << 40)).

% Each step leaves nothing that a later step can reach.
steps(0, _) :- !.
steps(N, Step) :- step(Step, N), M is N-1, steps(M, Step).

step(branch, N) :- ( N mod 2 =:= 0 -> true ; \+ N = 0 ).
step(cut, N) :- between(1, N, _), !.
step(catch, N) :- catch(throw(f(N)), _, true).
step(cleanup, N) :- setup_call_cleanup(true, N > 0, true).
step(findall, N) :- findall(N, true, _).
step(meta_call, N) :- Goal = ( N > 0 -> true ; fail ), call(Goal).
step(freeze, N) :- freeze(X, true), X = N.
step(setarg(T), N) :- setarg(1, T, f(N)).
step(nb_setarg(T), N) :- \+ \+ nb_setarg(1, T, f(N, N, N)).
step(b_setval, N) :- b_setval(latest, f(N)).
step(nb_setval, N) :- nb_setval(latest, f(N, N, N)).

test(runaway, [forall(runaway(Goal)), D == 100000]) :-
    catch(( Goal, fail ), error(resource_error(_), _), true),
    depth(100000, D).
test(loop, forall(member(Step, [ branch, cut, catch, cleanup, findall, meta_call, freeze, setarg(t(0)),
                                 nb_setarg(t(0)), b_setval, nb_setval ]))) :-
    steps(1000000, Step).
test(failure_driven_assignment, T == t(f(1000000, 1000000, 1000000))) :-
    T = t(0), forall(between(1, 1000000, N), nb_setarg(1, T, f(N, N, N))).

:- end_tests(memory).
