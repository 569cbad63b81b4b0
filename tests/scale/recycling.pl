% The record of a dead predicate goes to another, and never one that something can still reach. Names are
% made at run time, so that no clause of this file keeps them.

:- begin_tests(recycling).

fresh(Name) :- flag(recycling, N, N + 1), atomic_list_concat([recycled, N], Name).

goal(Name, Arguments, Goal) :- Goal =.. [Name|Arguments].

% Has the dead records freed, and puts other predicates in them.
churn :-
    garbage_collect_atoms,
    findall(Name, ( between(1, 200, _), fresh(Name), goal(Name, [other], Fact), assertz(Fact) ), Names),
    forall(member(Name, Names), ( call(Name, other), abolish(Name/1) )).

three_facts(Name) :- fresh(Name), forall(between(1, 3, N), ( goal(Name, [N], Fact), assertz(Fact) )).

load(Source, Format, Arguments) :-
    format(atom(Text), Format, Arguments),
    setup_call_cleanup(open_string(Text, In), load_files(Source, [stream(In)]), close(In)).

% The name stays behind as text, which does not keep the atom.
forget(Name, Arity, Codes) :- atom_codes(Name, Codes), abolish(Name/Arity).

test(an_open_call_outlives_its_predicate, Found == [1, 2, 3]) :-
    findall(X, ( three_facts(Name), atom_codes(Name, Codes), call(Name, X),
                 atom_codes(Again, Codes), abolish(Again/1), churn ), Found).
test(an_open_search_outlives_its_predicate, Found == [1, 2, 3]) :-
    findall(X, ( three_facts(Name), atom_codes(Name, Codes), goal(Name, [X], Head), clause(Head, true),
                 atom_codes(Again, Codes), abolish(Again/1), churn ), Found).
test(a_running_clause_outlives_its_predicate, X == 3) :-
    fresh(Name), goal(Name, [Y], Head),
    assertz((Head :- abolish(Name/1), churn, churn, Y is 1 + 2)),
    call(Name, X).
test(a_caller_finds_a_later_definition, X == later) :-
    three_facts(Name), goal(Name, [Y], Goal),
    assertz((caller(Y) :- Goal)), once(caller(_)),
    forget(Name, 1, Codes), churn, churn,
    atom_codes(Again, Codes), goal(Again, [later], Fact), assertz(Fact),
    caller(X).
test(a_name_comes_back_undefined, error(existence_error(procedure, _))) :-
    three_facts(Name), once(call(Name, _)), forget(Name, 1, Codes), churn, churn,
    atom_codes(Again, Codes), call(Again, _).
test(a_dynamic_predicate_without_clauses_stays, fail) :-
    three_facts(Name), goal(Name, [_], Head), retractall(Head), atom_codes(Name, Codes), churn, churn,
    atom_codes(Again, Codes), call(Again, _).
test(a_source_remembers_an_abolished_predicate, Found == [other]) :-
    fresh(Name), load(remembering, ':- dynamic(~q/1). ~q(1).', [Name, Name]), forget(Name, 1, _),
    churn, garbage_collect_atoms,
    findall(Other, ( between(1, 500, _), fresh(Other), load(Other, '~q(other).', [Other]) ), Others),
    load(remembering, 'remembered.', []),
    setof(X, Other^( member(Other, Others), call(Other, X) ), Found).
test(a_table_does_not_pass_to_another_predicate) :-
    forall(between(1, 200, N),
           ( fresh(Name), table(Name/1 as dynamic), goal(Name, [f(N)], Fact), assertz(Fact),
             findall(X, call(Name, X), [f(N)]), abolish(Name/1),
             ( N mod 20 =:= 0 -> garbage_collect_atoms ; true ) )).
test(answers_outlive_their_tabled_predicate, Found == [1, 2, 3]) :-
    findall(X, ( three_facts(Name), table(Name/1 as dynamic), atom_codes(Name, Codes), call(Name, X),
                 atom_codes(Again, Codes), abolish(Again/1), churn ), Unordered),
    msort(Unordered, Found).
test(hot_predicates_come_and_go) :-
    forall(between(1, 60, N),
           ( maplist(fresh, [Sum, Step, Facts]),
             load(hot, '~q(0, 0) :- !.  ~q(K, S) :- ~q(K, J), ~q(J, T), once(~q(D)), S is T + D.',
                  [Sum, Sum, Step, Sum, Facts]),
             load(cold, '~q(K, J) :- J is K - 1.  :- dynamic(~q/1).  ~q(~d).  ~q(0).', [Step, Facts, Facts, N, Facts]),
             call(Sum, 3000, Total), Total =:= 3000 * N,
             findall(D, ( between(1, 1000, _), call(Facts, D) ), Ds), length(Ds, 2000),
             abolish(Facts/1), garbage_collect_atoms )).
test(abolishing_a_predicate_frees_its_tables, After == Before) :-
    abolish_all_tables, statistics(table_space_used, Before),
    three_facts(Name), table(Name/1 as dynamic), forall(call(Name, _), true), abolish(Name/1),
    statistics(table_space_used, After).

% A hidden predicate is freed only when no code, frame or term leads to it.
test(a_running_lambda_outlives_its_clause, Out == [a-Tag, b-Tag]) :-
    fresh(Tag),
    assertz((mapping(In, Pairs) :-
                 maplist([X, Y]>>( retractall(mapping(_, _)), churn, churn, Y = X-Tag ), In, Pairs))),
    mapping([a, b], Out).
test(a_recovery_outlives_its_clause, X == Tag) :-
    fresh(Tag),
    assertz((recovering(Y) :- catch(drop_and_throw, dropped, ( atom(Tag), Y = Tag )))),
    recovering(X).
test(a_goal_is_kept_before_it_first_runs, X == Tag) :-
    fresh(Tag),
    assertz((waiting(Go, Y) :- Go == yes -> catch(( atom(Tag), Y = Tag ), never, true) ; true)),
    waiting(no, _), churn, churn, churn, waiting(yes, X).
test(a_freed_lambda_is_made_again, Found == [[2], [2], [2]]) :-
    findall(Out, ( between(1, 3, _),
                   assertz((adding(In, Sums) :- maplist([X, Y]>>(Y is X + 1), In, Sums))),
                   forall(between(1, 1000, _), adding([1], _)), adding([1], Out),
                   abolish(adding/2), churn, churn, churn ), Found).
test(the_lambdas_of_a_reloaded_source_are_freed, After == Before) :-
    predicates_after_reloading(1, 3, Before),
    predicates_after_reloading(4, 40, After).

predicates_after_reloading(First, Last, Count) :-
    forall(between(First, Last, N),
           ( load(tagging, 'tagged(In, Out) :- maplist([X, Y]>>(Y = X-~d), In, Out).', [N]),
             tagged([a], [a-N]) )),
    forall(between(1, 3, _), garbage_collect_atoms),
    statistics(predicates, Count).

drop_and_throw :- abolish(recovering/1), churn, churn, churn, throw(dropped).

:- end_tests(recycling).
