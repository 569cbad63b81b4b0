% A parallel search runs out of memory where the sequential one does, and nowhere else.

:- ensure_loaded('../prolog/support/searches').

spread([threads(1)]).
spread([threads(3)]).
spread([threads(3), vector(false)]).

spin(0) :- !.
spin(Count) :- Less is Count - 1, spin(Less).

grow(List) :- grow([x|List]), List \== [].

:- begin_tests(parallel_memory).

test(endless_answers, [forall(spread(Options)), error(resource_error(memory))]) :-
    par_findall(X, between(1, inf, X), _, Options).
test(endless_recursion, [forall(spread(Options)), error(resource_error(memory))]) :-
    par_count(( digit(X), spin(20000), X > 5, grow([]) ), _, Options).
test(answers_after_the_error, [forall(spread(Options)), throws(seen)]) :-
    par_findall(X, ( spin(2000000), throw(seen) ; between(1, inf, X) ), _, Options).
test(recursion_after_the_answer, [forall(spread(Options)), true(X == 0)]) :-
    par_once(( digit(X), ( X =:= 0 -> spin(2000000) ; grow([]) ) ), Options).
test(totals_keep_no_answers, [forall(spread(Options)), true(Sum-Greatest == 500000500000-max(6, 6))]) :-
    par_aggregate_all(sum(X), between(1, 1000000, X), Sum, Options),
    par_aggregate_all(max(X mod 7, X), between(1, 1000000, X), Greatest, Options).
test(many_floats, Sum =:= 600000) :-
    par_aggregate_all(sum(0.5), between(1, 1200000, _), Sum).
test(a_large_cluster_without_a_partner, [forall(spread(Options)), true(Found == [])]) :-
    par_findall(f(X, X, X, X, X, X, X, X, Y), ( between(1, 1100000, X), Y = 1, \+ digit(Y) ), Found, Options).
test(the_fair_queue_counts, error(resource_error(memory))) :-
    par_once(forks, [fair(true)]).

:- end_tests(parallel_memory).
