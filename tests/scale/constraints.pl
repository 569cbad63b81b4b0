% library(clpfd) on many random problems, and on large ones.

:- use_module(library(clpfd)).
:- use_module('../prolog/support/random_constraints').

:- begin_tests(many_constraints).

test(agrees_with_brute_force, all(Report == [])) :- between(1000, 9000, Seed), disagreement(Seed, Report).

% The global constraints that promise to remove every value that is in no solution.
test(all_distinct_is_complete, [forall(member(Stride, [1, 20, 100000])), all(Seed == [])]) :-
    between(1, 150, Seed),
    set_random(seed(Seed)),
    length(Domains, 6),
    maplist(random_values(Stride), Domains),
    \+ leaves_just_solutions(all_distinct(Variables), is_set(Variables), Variables, Domains).

random_values(Stride, Values) :-
    random_between(1, 5, Size), randset(Size, 7, Steps), maplist([Step, Value]>>(Value is Step * Stride), Steps, Values).

leaves_just_solutions(Constraint, Check, Variables, Domains) :-
    same_length(Domains, Variables),
    findall(Variables, ( maplist(member, Variables, Domains), Check ), Solutions),
    (   maplist(among, Variables, Domains), Constraint
    ->  transpose(Solutions, Columns), maplist(has_values, Variables, Columns)
    ;   Solutions == []
    ).

among(Variable, Values) :- list_to_fdset(Values, Set), Variable in_set Set.

has_values(Variable, Values) :- list_to_fdset(Values, Set), fd_set(Variable, Set).

test(long_sum, Last == 1) :-
    length(Bits, 100000), Bits ins 0..1, sum(Bits, #=, 100000), last(Bits, Last).
test(deep_expression, Y == 7) :-
    numlist(1, 50000, Levels), foldl([_, Inner, max(Inner, 0)]>>true, Levels, X, Deep), Y #= Deep, X = 7.
test(long_chain, Last == 100000) :-
    length(Steps, 100000), foldl(step, Steps, First, Last), First = 0.
test(long_disjunction, X == 20000) :-
    numlist(1, 20000, Values), foldl(or_equal(X), Values, 0, Formula), X #>= 20000, Formula.
test(wide_domain, Size == 50000) :-
    findall(Even, ( between(1, 50000, Half), Even is 2 * Half ), Evens), among(X, Evens), fd_size(X, Size).
test(shared_expression, error(resource_error(_))) :-
    numlist(1, 80, Levels), foldl([_, Inner, Inner + Inner]>>true, Levels, _, Huge), call(#=, _, Huge).
test(large_permutation, L == Sorted) :-
    length(L, 1500), L ins 1..1500, all_different(L), once(label(L)), numlist(1, 1500, Sorted).
test(large_copy, Copy == Sorted) :-
    length(L, 300), L ins 1..300, all_distinct(L), copy_term(L, Copy), chain(Copy, #<), numlist(1, 300, Sorted).

step(_, Previous, Next) :- Next #= Previous + 1.

or_equal(X, Value, Earlier, Earlier #\/ X #= Value).

:- end_tests(many_constraints).
