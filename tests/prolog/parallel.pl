% library(parallel). With grain(0) even a small goal is divided into tasks.

:- ensure_loaded(support/searches).
:- use_module(support/search_module, [half/2 as halved, kind/2, letters/1]).

:- begin_tests(parallel_results).

test(findall, forall(( sample(Template, Goal), exact(Options) ))) :-
    findall(Template, Goal, Expected),
    par_findall(Template, Goal, Found, Options),
    Found =@= Expected.
test(count, forall(( sample(_, Goal), any_way(Options) ))) :-
    aggregate_all(count, Goal, Count),
    par_count(Goal, Count, Options).
test(once, forall(( sample(Template, Goal), exact(Options) ))) :-
    findall(Template, once(Goal), Expected),
    findall(Template, par_once(Goal, Options), Found),
    Found =@= Expected.
test(forall, forall(any_way(Options))) :-
    par_forall(between(1, 50, X), X < 51, Options),
    \+ par_forall(between(1, 50, X), X < 50, Options),
    par_forall(fail, fail, Options).
test(without_options, All-Count-First-Sum == [1, 2, 3]-3-1-6) :-
    par_findall(X, between(1, 3, X), All),
    par_count(between(1, 3, _), Count),
    par_once(between(1, 3, First)),
    par_forall(between(1, 3, X), X > 0),
    par_aggregate_all(sum(X), between(1, 3, X), Sum).
test(aggregate, forall(( total(Template, Goal), exact(Options) ))) :-
    findall(Result, aggregate_all(Template, Goal, Result), Expected),
    findall(Result, par_aggregate_all(Template, Goal, Result, Options), Found),
    Found =@= Expected.
test(leaves_the_goal_unbound, forall(exact(Options))) :-
    par_findall(P, pair(P), _, Options), par_count(pair(P), _, Options), var(P).
test(cyclic_data, forall(exact(Options))) :-
    Ring = [a|Ring],
    par_findall(X-Ring, member(X, [1, 2]), [1-First, 2-_], Options),
    First == Ring.
test(large_data, forall(exact(Options))) :-
    numlist(1, 300, List),
    par_findall(X, ( member(X, List), X mod 100 =:= 0 ), [100, 200, 300], Options).
test(nested, forall(exact(Options))) :-
    par_findall(N-Sum, ( between(1, 3, N), par_aggregate_all(sum(X), between(1, N, X), Sum) ), Found, Options),
    Found == [1-1, 2-3, 3-6].
test(any_answer) :-
    par_once(queens(5, Queens), [grain(0), order(any), threads(3)]),
    once(queens(5, Queens)).

test(modules_and_dialects, [forall(exact(Options)), true(Found == [1-1.0, 2-2.0])]) :-
    par_findall(Half-Float, ( digit(X), X > 0, X < 5, halved(X, Half), integer(Half), Float is X / 2 ), Found, Options).
test(private_closure, [forall(exact(Options)), true(Found == [a-a, a-b, b-a, b-b])]) :-
    par_findall(Pair, letters(Pair), Found, Options).
test(single_sided_rules, [forall(exact(Options)), true(Found == [zero, other])]) :-
    par_findall(Kind, ( between(0, 1, X), kind(X, Kind) ), Found, Options).
test(error_in_the_other_dialect, [forall(exact(Options)), true(Culprit == arg/3)]) :-
    catch(par_count(search_module:arg(1, _, _), _, Options), error(instantiation_error, context(Culprit, _)), true).

:- end_tests(parallel_results).

:- begin_tests(parallel_order).

test(first_error, [forall(exact(Options)), throws(at(7))]) :-
    par_findall(X, ( between(1, 40, X), X >= 7, throw(at(X)) ), _, Options).
test(error_term, forall(exact(Options))) :-
    Goal = ( between(-5, 5, X), _ is 1 // X ),
    catch(findall(X, Goal, _), Expected, true),
    catch(par_count(Goal, _, Options), Found, true),
    Found =@= Expected.
test(unknown_procedure, [forall(exact(Options)), error(existence_error(procedure, _))]) :-
    par_count(( between(1, 9, X), X > 5, absent(X) ), _, Options).
test(error_after_the_answer, [forall(exact(Options)), true(X == 3)]) :-
    par_once(( between(1, 40, X), ( X > 3 -> throw(unseen) ; X =:= 3 ) ), Options).
test(loop_after_the_answer, [forall(exact(Options)), true(X == 3)]) :-
    par_once(( between(1, 40, X), ( X > 3 -> loop ; X =:= 3 ) ), Options).
test(loop_that_cannot_be_divided, [forall(exact(Options)), true(X == 3)]) :-
    par_once(( between(1, 40, X), ( X > 3 -> \+ catch(loop, _, true) ; X =:= 3 ) ), Options).
test(loop_after_the_error, [forall(exact(Options)), throws(seen)]) :-
    par_count(( between(1, 40, X), ( X > 3 -> loop ; X =:= 3, throw(seen) ) ), _, Options).
test(endless_answers_after_the_error, [forall(exact(Options)), throws(seen)]) :-
    par_findall(X, ( throw(seen) ; between(1, inf, X) ), _, Options).
test(endless_generator, [forall(exact(Options)), true(X == 300)]) :-
    par_once(( between(1, inf, X), X >= 300 ), Options).
test(loop_that_a_cut_removes, [forall(exact(Options)), true(Found == [1, 2])]) :-
    par_findall(X, committed(X), Found, Options).
test(caught_inside, [forall(exact(Options)), true(Found == [1, 2, caught])]) :-
    par_findall(X, catch(( between(1, 5, X), ( X < 3 -> true ; throw(ball) ) ), ball, X = caught), Found, Options).
test(time_limit, [forall(any_way(Options)), throws(time_limit_exceeded)]) :-
    call_with_time_limit(0.02, par_count(( between(1, 4, X), X > 0, loop ), _, Options)).

:- end_tests(parallel_order).

:- begin_tests(parallel_clusters).

test(run_apart, forall(member(Goal, [pair(_), alternating(_)]))) :-
    par_count(Goal, _, [grain(0), statistics(Statistics)]),
    memberchk(clusters(2), Statistics).
test(apart_once_bound) :-
    par_count(bound_first(_), _, [grain(0), statistics(Statistics)]),
    memberchk(clusters(2), Statistics).
test(turned_off) :-
    par_count(pair(_), _, [grain(0), and_parallel(false), statistics(Statistics)]),
    memberchk(clusters(1), Statistics).
test(counts_multiply, Count =:= 100 ^ 10) :-
    par_count(( hundred(_), hundred(_), hundred(_), hundred(_), hundred(_), hundred(_), hundred(_), hundred(_),
                hundred(_), hundred(_) ), Count, [grain(0)]).
test(failure_cancels_the_right, [forall(exact(Options)), true(Found == [])]) :-
    par_findall(X-Y, ( none(X), then(loop, Y), raises(unseen, _) ), Found, Options).
test(right_error_comes_before_a_later_left_one, [forall(exact(Options)), throws(right)]) :-
    par_count(( then(throw(left), _), then(throw(right), _) ), _, Options).
test(right_error_comes_before_a_later_left_loop, [forall(exact(Options)), throws(right)]) :-
    par_count(( then(loop, _), then(loop, _), raises(right, _) ), _, Options).
test(left_error_before_any_answer, [forall(exact(Options)), throws(left)]) :-
    par_count(( raises(left, _), raises(right, _) ), _, Options).
test(left_is_exhausted_after_a_failure, [forall(exact(Options)), throws(left)]) :-
    par_once(( then(throw(left), _), none(_) ), Options).
test(only_first_answers_are_needed, [forall(exact(Options)), true(X-Y == 1-1)]) :-
    par_once(( then(loop, X), then(throw(unseen), Y) ), Options).
test(alternating_with_an_unseen_error, [forall(exact(Options)), true(Count == 0)]) :-
    par_count(( digit(X), none(Y), _ is X // 0, Y > 0 ), Count, Options).

:- end_tests(parallel_clusters).

:- begin_tests(parallel_fairness).

test(answer_behind, [forall(( endless(Branch), member(Threads, [1, 2]) )), true(X == found)]) :-
    par_once(( Branch ; X = found ), [fair(true), threads(Threads)]).
test(deep_answer, X == 60) :-
    par_once(( loop ; natural(X), X =:= 60 ), [fair(true), threads(1)]).
test(left_recursion, Path == [a, b, c]) :-
    par_once(path(a, c, Path), [fair(true)]).
test(same_answers, forall(sample(Template, Goal))) :-
    findall(Template, Goal, Expected),
    par_findall(Template, Goal, Found, [fair(true), grain(0)]),
    maplist([List, Sorted]>>( maplist([Term]>>numbervars(Term, 0, _), List), msort(List, Sorted) ), [Expected, Found], [Same, Same]).

:- end_tests(parallel_fairness).

:- begin_tests(parallel_purity).

test(names_the_call, forall(offence(Goal, Call))) :-
    catch(par_count(Goal, _), error(Formal, _), true),
    Formal == permission_error(parallelise, side_effect, Call),
    \+ noted(_).
test(names_its_caller, throws(error(_, context(par_findall/3, 'called by noting/1')))) :-
    par_findall(X, ( digit(X), indirect(X) ), _).
test(goal_built_at_run_time, forall(any_way(Options))) :-
    catch(par_count(( digit(X), X > 7, built(assertz, noted(X)) ), _, Options), error(Formal, _), true),
    Formal == permission_error(parallelise, side_effect, assertz/1),
    \+ noted(_).
test(library_needed_at_run_time, [forall(exact(Options)), true(Found == [0, 1])]) :-
    par_findall(X, ( digit(X), X < 2, built(is_ordset, [X]) ), Found, Options).
test(side_effects_work_again, Found == [1]) :-
    catch(par_count(built(write, x), _), _, true),
    built(assertz, noted(1)),
    findall(X, retract(noted(X)), Found).
test(follows_the_database, forall(exact(Options))) :-
    forall(between(1, 3, Count),
           ( assertz(noted(Count)), par_count(( digit(X), noted(X) ), Count, Options) )),
    retractall(noted(_)),
    par_count(( digit(X), noted(X) ), 0, Options).
test(follows_new_rules, [cleanup(retractall(noted(_))), error(permission_error(_, _, nl/0))]) :-
    par_count(noted(_), 0),
    assertz(( noted(_) :- nl )),
    par_count(noted(_), _).
test(reads_of_the_engines_state, [forall(exact(Options)), true(Found == [3, 3])]) :-
    nb_setval(wanted, 3),
    par_findall(X, ( digit(X), nb_getval(wanted, X) ; digit(X), built(nb_getval(wanted), X) ), Found, Options).
test(tables, [forall(exact(Options)), true(Count == 4)]) :-
    par_count(( digit(X), X < 2, built(reaches(a), _) ), Count, Options).
test(constraints, [forall(exact(Options)), true(Found == [0, 2])]) :-
    dif(X, 1),
    par_findall(X, between(0, 2, X), Found, Options).
test(woken_side_effect, error(permission_error(_, _, assertz/1))) :-
    freeze(X, assertz(noted(X))),
    par_count(digit(X), _).

:- end_tests(parallel_purity).

:- begin_tests(parallel_split).

test(same_solutions, forall(( sample(Template, Goal), member(AtLeast, [1, 7]) ))) :-
    findall(Template, Goal, Expected),
    par_split(Template, Goal, AtLeast, Parts),
    format(atom(Text), '~k', [Parts]),
    term_to_atom(Read, Text),
    findall(Answer, ( member(Answer-Part, Read), call(Part) ), Found),
    Found =@= Expected.
test(side_effect, error(permission_error(_, _, nl/0))) :-
    par_split(x, nl, 2, _).
test(count, error(type_error(_, many))) :-
    par_split(x, true, many, _).

:- end_tests(parallel_split).

:- begin_tests(parallel_arguments).

test(unbound_goal, [forall(exact(Options)), error(instantiation_error)]) :- par_count(_, _, Options).
test(uncallable_goal, [forall(exact(Options)), error(type_error(callable, (fail, 1)))]) :-
    Goal = (fail, 1),
    par_findall(x, Goal, _, Options).
test(list, error(type_error(list, [a|b]))) :- par_findall(x, true, [a|b]).
test(aggregate, [forall(exact(Options)), error(domain_error(_, best))]) :-
    par_aggregate_all(best, true, _, Options).
test(options, error(type_error(list, fast))) :- par_once(true, fast).
test(unbound_option, [forall(member(Options, [_, [_], [threads(_)]])), error(instantiation_error)]) :-
    par_once(true, Options).
test(wrong_option, forall(member(Option, [threads(0), threads(a), vector(maybe), order(random), grain(-1), fast]))) :-
    catch(par_once(true, [Option]), error(Formal, _), true),
    Formal == domain_error(parallel_option, Option).
test(statistics) :-
    par_count(queens(5, _), 10, [grain(0), threads(2), vector(false), statistics(Statistics)]),
    Statistics = [ threads(2), clusters(1), tasks(Tasks), steals(Steals), kernel(none), mean_vector_length(0.0),
                   lane_share(0.0), overhead_share(_), idle_time(_),
                   phases([check(_), trial(_), plan(_), search(Time), merge(_)]) ],
    Tasks > 1, Steals =< Tasks, Time > 0.

:- end_tests(parallel_arguments).

:- begin_tests(parallel_twins).

% A task may be set aside while it makes a twin, for another that makes the same one.
test(a_twin_made_twice_has_its_clauses_once, Answers == [1, 2]) :-
    Clauses = ['$par twin twice'(1), '$par twin twice'(2)],
    '$par_add_twin'(Clauses),
    '$par_add_twin'(Clauses),
    findall(X, system:'$par twin twice'(X), Answers).

:- end_tests(parallel_twins).
