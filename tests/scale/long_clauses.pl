% Clauses near and past the size at which they are compiled in pieces, or not compiled at all.

:- begin_tests(long_clauses).

% sum(+Steps, +First, -Last, -Body): Body adds one to First so many times, with a choice in each hundredth step.
sum(0, Last, Last, true) :- !.
sum(Steps, First, Last, (Step, Body)) :-
    (   Steps mod 100 =:= 0
    ->  Step = ( First < 0, Next = never ; Next is First + 1 )
    ;   Step = ( Next is First + 1 )
    ),
    Fewer is Steps - 1,
    sum(Fewer, Next, Last, Body).

test(long_body, [forall(member(Steps, [300, 700, 5000])), true(Totals == [Steps, Float])]) :-
    sum(Steps, First, Last, Body),
    retractall(long(_, _)),
    assertz((long(First, Last) :- Body)),
    forall(between(1, 500, _), long(0, _)),
    Float is Steps + 0.5,
    findall(Total, ( long(0, Total) ; long(0.5, Total) ), Totals).

test(wide_head, Last == f(b, 300)) :-
    findall(f(b, N), between(1, 300, N), Parts),
    Head =.. [wide|Parts],
    assertz((Head :- true, !)),
    functor(Goal, wide, 300), call(Goal), arg(300, Goal, Last).

:- end_tests(long_clauses).
