% Deep recursion and long loops.

:- begin_tests(recursion).

depth(0, 0) :- !.
depth(N, D) :- M is N-1, depth(M, E), D is E+1.
choices(0) :- !.
choices(N) :- ( true ; true ), M is N-1, choices(M).
catches(0) :- !, throw(bottom).
catches(N) :- M is N-1, catch(catches(M), other, true).
findalls(0, done) :- !.
findalls(N, R) :- M is N-1, findall(X, findalls(M, X), [R]).
cleanups(0) :- !.
cleanups(N) :- M is N-1, call_cleanup(cleanups(M), true).
meta_calls(0) :- !.
meta_calls(N) :- M is N-1, G = ( meta_calls(M), true ), call(G).
frozen_chain(0, X, X) :- !.
frozen_chain(N, X, Last) :- freeze(X, Y = X), M is N-1, frozen_chain(M, Y, Last).
churn(0, Kept, Kept) :- !.
churn(N, _, Kept) :- M is N-1, churn(M, f(N, [N, N], g(N)), Kept).

test(frames, D == 3000000) :- depth(3000000, D).
test(choice_points) :- once(choices(1000000)).
test(catch_frames, throws(bottom)) :- catches(500000).
test(nested_findall, R == done) :- findalls(100000, R).
test(nested_cleanup) :- cleanups(100000).
test(nested_meta_calls) :- meta_calls(200000).
test(chain_of_wakings, Last == go) :- frozen_chain(200000, First, Last), First = go.
test(garbage_loop, Kept == f(1, [1,1], g(1))) :- churn(20000000, none, Kept).

:- end_tests(recursion).
