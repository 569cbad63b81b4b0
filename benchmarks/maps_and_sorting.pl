% Libraries: counts five thousand numbers in a balanced tree, and again by sorting them.

:- use_module(library(assoc)).

top :-
    numbers(5000, 1, Numbers),
    empty_assoc(Empty), tally(Numbers, Empty, Counts), assoc_to_list(Counts, ByTree),
    msort(Numbers, Sorted), clumped(Sorted, BySorting),
    ByTree == BySorting,
    predsort(compare, Numbers, Distinct), pairs_keys(ByTree, Distinct).

numbers(0, _, []) :- !.
numbers(N, Seed, [Number|Numbers]) :-
    Next is (Seed*75+74) mod 65537, Number is Next mod 2000, M is N-1, numbers(M, Next, Numbers).

tally([], Counts, Counts).
tally([Number|Numbers], Counts0, Counts) :-
    ( get_assoc(Number, Counts0, Old) -> New is Old+1 ; New = 1 ),
    put_assoc(Number, Counts0, New, Counts1),
    tally(Numbers, Counts1, Counts).
