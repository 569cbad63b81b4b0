% library(clpfd): labeling, and the global constraints.

:- use_module(library(clpfd)).

:- begin_tests(constraint_search).

pairs(Options, High, Pairs) :- [X, Y] ins 1..High, findall(X-Y, labeling(Options, [X, Y]), Pairs).

domains(Variables, Domains) :- maplist(fd_dom, Variables, Domains).

% Labeling.

test(order, [forall(order(Options, High, Expected)), Found == Expected]) :- pairs(Options, High, Found).
test(first_fail, all(X-Y == [1-1, 2-1, 3-1, 1-2, 2-2, 3-2])) :- X in 1..3, Y in 1..2, labeling([ff], [X, Y]).
test(most_constrained, all(X-Y == [1-1, 2-1, 1-2, 2-2])) :- [X, Y] ins 1..2, Y #\= _, labeling([ffc], [X, Y]).
test(indomain, all(X == [-1, 3, 4])) :- X in -1\/3..4, indomain(X).
test(last_answer_leaves_no_choice, [forall(member(B, [step, enum, bisect])), Last == true]) :-
    X in 1..3, call_cleanup(labeling([B], [X]), Last = true), X == 3.
test(delayed_goals_run_between_choices, all(X-Y == [1-1, 2-2, 3-3])) :-
    [X, Y] ins 1..3, freeze(X, Y = X), label([X, Y]).
test(delayed_goals_keep_their_choices, all(X-Z == [1-a, 1-b, 2-a, 2-b])) :-
    X in 1..2, freeze(X, member(Z, [a, b])), label([X]).
test(optimum, Bag-Value == [2, 0, 1]-37) :-
    Bag = [A, B, C], Bag ins 0..9, 4 * A + 3 * B + 2 * C #=< 10, Value #= 15 * A + 10 * B + 7 * C,
    once(labeling([max(Value)], Bag)).
test(no_optimum, fail) :- L = [X, _, _], L ins 1..2, all_different(L), labeling([min(X)], L).
test(search_is_interruptible, throws(time_limit_exceeded)) :-
    length(Pigeons, 30), Pigeons ins 1..29, all_different(Pigeons), call_with_time_limit(0.05, label(Pigeons)).

order([], 2, [1-1, 1-2, 2-1, 2-2]).
order([down], 2, [2-2, 2-1, 1-2, 1-1]).
order([min], 3, [1-1, 1-2, 1-3, 2-1, 3-1, 2-2, 2-3, 3-2, 3-3]).
order([min, enum], 3, [1-1, 1-2, 1-3, 2-1, 2-2, 2-3, 3-1, 3-2, 3-3]).
order([max, down], 3, [3-3, 3-2, 3-1, 2-3, 1-3, 2-2, 2-1, 1-2, 1-1]).
order([max, bisect], 4, [1-1, 1-2, 2-1, 2-2, 1-3, 2-3, 1-4, 2-4, 3-1, 3-2, 3-3, 3-4, 4-1, 4-2, 4-3, 4-4]).

test(best_first, all(X-Y == [3-3, 3-2, 2-3, 3-1, 2-2, 1-3, 2-1, 1-2, 1-1])) :-
    [X, Y] ins 1..3, labeling([max(X + Y), min(Y)], [X, Y]).

% Global constraints.

test(all_different_waits, Domains == [1..2, 1..2, 1..3]) :-
    L = [X, Y, Z], [X, Y] ins 1..2, Z in 1..3, all_different(L), domains(L, Domains).
test(all_distinct_does_not, [forall(member(Far, [2, 100, 100000000000000000000])), Z == 0]) :-
    [X, Y] ins 1\/Far, Z in 0..1\/Far, all_distinct([X, Y, Z]).
test(all_distinct_unbounded, D == inf..0\/3..sup) :- [X, Y] ins 1..2, all_distinct([X, Y, Z]), fd_dom(Z, D).
test(pigeons, fail) :- length(L, 70), L ins 1..69, all_distinct(L).
test(element, Domains == [1\/3, 1\/3]) :- element(I, [1, 5, 3], V), V #< 4, domains([I, V], Domains).
test(element_unifies, V == Y) :- element(I, [_, Y], V), I = 2.
test(tuples, Domains == [1\/5, 2..2]) :-
    tuples_in([[X, Y]], [[1, 2], [2, 3], [5, 2], [7]]), X #\= 2, domains([X, Y], Domains).
test(cardinality, all(L == [[1, 1, 3], [1, 3, 1], [3, 1, 1]])) :-
    length(L, 3), global_cardinality(L, [1-2, 3-_]), label(L).
test(cardinality_cost, L-Cost == [2, 1]-5) :-
    length(L, 2), global_cardinality(L, [1-1, 2-1], [cost(Cost, [[1, 2], [3, 5]])]), Cost #< 6.
test(magic_sequence, all(L == [[3, 2, 1, 1, 0, 0, 0]])) :-
    length(L, 7), numlist(0, 6, Keys), pairs_keys_values(Pairs, Keys, L), global_cardinality(L, Pairs), label(L).
test(circuits, Count == 24) :- length(L, 5), circuit(L), aggregate_all(count, label(L), Count).
test(short_circuits, [A, B] == [[1], [2, 1]]) :- circuit([]), A = [_], circuit(A), B = [_, _], circuit(B).
test(cumulative, [T, F] == [3, 6]) :-
    [S, T] ins 0..3, cumulative([task(S, 2, _, 1, _), task(T, 3, F, 1, _)]), S = 1.
test(cumulative_limit, End == 5) :-
    Starts = [A, B, C], Starts ins 0..9, End #= max(X, max(Y, Z)),
    cumulative([task(A, 3, X, 1, _), task(B, 2, Y, 2, _), task(C, 2, Z, 1, _)], [limit(2)]),
    once(labeling([min(End)], Starts)).
test(lex_chain, X == 2) :- X in 1..2, lex_chain([[1, 5], [X, 4]]).
test(lex_chain_lengths, fail) :- lex_chain([[1], [1, 2]]).
test(serialized, all(L == [[0, 2], [0, 3], [1, 3], [3, 0]])) :- L = [_, _], L ins 0..3, serialized(L, [2, 3]), label(L).
test(disjoint2, all(X-Y == [0-2, 1-2, 2-0, 2-1, 2-2])) :-
    [X, Y] ins 0..2, disjoint2([r(X, 1, Y, 1), r(0, 2, 0, 2)]), label([X, Y]).
test(automaton, L == [0, 1, 1]) :-
    L = [0, _, _], automaton(L, [source(a), sink(c)], [arc(a, 0, a), arc(a, 1, b), arc(b, 1, c)]).
test(automaton_counts, all(L == [[0, 1, 1], [1, 0, 0]])) :-
    length(L, 3),
    automaton([w(7), w(3), w(4)], w(W), L, [source(a), sink(a)], [arc(a, 0, a), arc(a, 1, a, [C + W])], [C], [0], [7]),
    label(L).
test(transpose, [A, B, C] == [[[1, 3], [2, 4]], [], []]) :-
    transpose([[1, 2], [3, 4]], A), transpose([], B), transpose([[], []], C).
test(transpose_ragged, fail) :- transpose([[1], [2, 3]], _).

test(errors, [forall(wrong(Goal, Expected)), true(subsumes_term(Expected, Found))]) :- catch(Goal, error(Found, _), true).

wrong(label([_]), instantiation_error).
wrong(( X #> 0, label([X]) ), instantiation_error).
wrong(label([a]), type_error(integer, a)).
wrong(label(a), type_error(list, a)).
wrong(labeling([_], []), instantiation_error).
wrong(labeling([quick], []), domain_error(labeling_option, quick)).
wrong(labeling([ff, ff], []), domain_error(nonrepeating_labeling_options, [ff, ff])).
wrong(labeling([up, down], []), domain_error(consistent_labeling_options, [up, down])).
wrong(( X in 1..2, labeling([min(_)], [X]) ), instantiation_error).
wrong(all_different([a]), type_error(integer, a)).
wrong(all_distinct([_|_]), instantiation_error).
wrong(( L = [1|L], circuit(L) ), type_error(list, _)).
wrong(element(_, a, _), type_error(list, a)).
wrong(tuples_in([[_]], [[_]]), instantiation_error).
wrong(global_cardinality([], [1-_, 1-_]), domain_error(gcc_unique_key_pairs, _)).
wrong(global_cardinality([], [a]), domain_error(gcc_pair, a)).
wrong(cumulative([], [a]), domain_error(cumulative_options_empty_or_limit, [a])).
wrong(cumulative([a]), domain_error(task, a)).
wrong(lex_chain([[a]]), type_error(integer, a)).
wrong(transpose(a, _), type_error(list(list), a)).

:- end_tests(constraint_search).
