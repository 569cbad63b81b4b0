% Compares each parallel predicate with the sequential one on a query, under many options. A difference
% goes to the error output, and counts of what was exercised to the standard output.

query(Name, Goal) :-
    term_variables(Goal, Variables),
    outcome(findall(Variables, Goal, List), List, All),
    (   All = value(Answers) -> length(Answers, Count), tally(answers, Count) ; tally(errors, 1) ),
    forall(options(Options), compare_calls(Name, Variables, Goal, All, Options)),
    forall(member(AtLeast, [2, 30]),
           agree(Name, split(AtLeast), Goal, findall(Variables, Goal, Parts), from_parts(Variables, Goal, AtLeast, Parts), Parts)).

options([grain(0), threads(Threads), vector(Vector), and_parallel(Clusters)]) :-
    member(Threads-Vector-Clusters,
           [1-false-false, 1-true-true, 2-false-true, 2-true-false, 3-auto-true, 4-false-false]).
options([]).
options([threads(2), vector(true), progress(true)]).
options([grain(0), threads(2), order(any)]).
options([grain(0), threads(Threads), fair(true)]) :- member(Threads, [1, 3]).

compare_calls(Name, Variables, Goal, All, Options) :-
    memberchk(fair(true), Options),
    !,
    outcome(par_findall(Variables, Goal, List, Options), List, Found),
    (   All = value(Expected)
    ->  (   Found = value(Answers), sorted(Answers, Same), sorted(Expected, Same) -> true
        ;   differ(Name, Options, Goal, All, Found)
        ),
        compare_any_answer(Name, Variables, Goal, Expected, Options)
    ;   (   Found = raised(_) -> true ; differ(Name, Options, Goal, All, Found) )
    ).
compare_calls(Name, Variables, Goal, All, Options) :-
    outcome(( par_findall(Variables, Goal, List, [statistics(Statistics)|Options]), note(Statistics) ), List, Found),
    (   Found =@= All -> true ; differ(Name, Options, Goal, All, Found) ),
    agree(Name, Options, Goal, aggregate_all(count, Goal, Count), par_count(Goal, Count, Options), Count),
    (   memberchk(order(any), Options)
    ->  (   All = value(Answers) -> compare_any_answer(Name, Variables, Goal, Answers, Options) ; true )
    ;   agree(Name, Options, Goal, once(Goal), par_once(Goal, Options), Variables),
        (   Variables = [First|Others]
        ->  agree(Name, Options, Goal, forall(Goal, First \== 5), par_forall(Goal, First \== 5, Options), []),
            forall(member(Total, [sum(First), max(First, Others)]),
                   agree(Name, Options, Total-Goal, aggregate_all(Total, Goal, Result),
                         par_aggregate_all(Total, Goal, Result, Options), Result))
        ;   true
        )
    ).

compare_any_answer(Name, Variables, Goal, Answers, Options) :-
    outcome(par_once(Goal, Options), Variables, Found),
    (   ( Found = value(Answer) -> member(Known, Answers), Known =@= Answer ; Found-Answers == failed-[] )
    ->  true
    ;   differ(Name, Options, Goal, one_of(Answers), Found)
    ).

from_parts(Template, Goal, AtLeast, List) :-
    par_split(Template, Goal, AtLeast, Parts),
    findall(Answer, ( member(Answer-Part, Parts), call(Part) ), List).

agree(Name, Options, Goal, Sequential, Parallel, Result) :-
    outcome(Sequential, Result, Expected),
    outcome(Parallel, Result, Found),
    (   Found =@= Expected -> true ; differ(Name, Options, Goal, Sequential-Expected, Found) ).

outcome(Goal, Result, Outcome) :-
    findall(Found, ( catch(( Goal -> Found = value(Result) ; Found = failed ), Ball, Found = raised(Ball)) ), [Outcome]).

sorted(Answers, Sorted) :- maplist(written, Answers, Texts), msort(Texts, Sorted).

written(Term, Copy) :- (   acyclic_term(Term) -> copy_term(Term, Copy), numbervars(Copy, 0, _) ; Copy = cyclic ).

differ(Name, Options, Goal, Expected, Found) :-
    Style = [quoted(true), max_depth(14)],
    format(user_error, '~w with ~w: ~W~n  expected ~W~n  found ~W~n', [Name, Options, Goal, Style, Expected, Style, Found, Style]).

note(Statistics) :-
    forall(( member(Key-Least, [tasks-1, clusters-1, lane_share-0]), Item =.. [Key, Value], memberchk(Item, Statistics), Value > Least ),
           tally(Key, 1)).

tally(Key, Count) :- flag(Key, Before, Before + Count).

report :-
    forall(( member(Key, [answers, errors, tasks, clusters, lane_share]), flag(Key, Count, Count), Count > 0 ),
           format('~w ~d~n', [Key, Count])).
