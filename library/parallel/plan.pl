% Planning a search that is worth spreading: each independent cluster of its goals runs once, on lanes or
% as Prolog, and their answers are merged. Whatever fails here is left to the sequential predicate.

:- module('$parallel_plan', ['$par_search'/5]).

:- use_module(library(parallel/bodies)).
:- use_module(library(parallel/clusters)).
:- use_module(library(parallel/work)).

% Replicas have the default flags.
'$par_search'(Demand, Template, Qualified, Settings, Found) :-
    current_prolog_flag(unknown, error),
    strip_module(Qualified, Module, Goal),
    (   Demand == first
    ->  term_variables(Goal, Variables),
        solve(first, Variables, Module:Goal, Settings, Answers),
        (   Answers = [Variables] -> Found = true ; Found = false )
    ;   Demand == summary
    ->  ignore(aggregate:aggregate_all(Template, fail, _)),
        summary(Template, Module:Goal, Settings, Found)
    ;   solve(Demand, Template, Module:Goal, Settings, Found)
    ).

% A running total is kept for each task, unless the order of its terms turns out to matter.
summary(Template, Module:Goal, Settings, Found) :-
    (   total(Template, Demand, Expression, Value, Item)
    ->  (   '$par_dialect'(Module, iso) -> Evaluation = (Value is Expression)
        ;   Evaluation = parallel:value(Expression, Value)
        ),
        Whole = Module:(Goal, Evaluation),
        catch(solve(Demand, Item, Whole, Settings, Items), '$par_inexact',
              catch(solve(all, Item, Whole, Settings, Items), error(resource_error(memory), _), fail)),
        '$par_total'(Demand, Item, Summary)
    ;   (   Template = bag(Item) -> true ; term_variables(Template, Item) ),
        solve(all, Item, Module:Goal, Settings, Items),
        Summary = Template
    ),
    (   Template = bag(_) -> Found = [Items]
    ;   aggregate:aggregate_all(Summary, '$parallel_plan':'$par_element'(Item, Items), Result)
    ->  Found = [Result]
    ;   Found = []
    ).

total(sum(Expression), sum, Expression, Value, Value).
total(max(Expression), max, Expression, Value, Value).
total(min(Expression), min, Expression, Value, Value).
total(max(Expression, Witness), max, Expression, Value, max(Value, Witness)).
total(min(Expression, Witness), min, Expression, Value, min(Value, Witness)).

% Found is a number for the demand count, and else a list.
solve(Demand, Template, Goal, Settings, Found) :-
    (   Settings = settings(_, _, true, false, _, _, Grain),
        copy_term(Template-Goal, Copy-Conjunction),
        '$par_conjuncts'(Conjunction, Goals),
        (   side_by_side(Demand, Copy, Goals, Settings, Found)
        ;   (   Grain > 0 -> Seconds = 0.002 ; Seconds = 5 ),
            '$par_cases'(Copy, Goals, Seconds, Cases),
            nothing(Demand, Nothing),
            each_case(Cases, Demand, Settings, Nothing, Found)
        )
    ->  true
    ;   together(Demand, Template, Goal, Settings, Found)
    ).

together(Demand, Template, Goal, Settings, Found) :-
    launch(Demand, [Template-Goal], false, Settings, Results),
    (   Results = [Found] -> true ; nothing(Demand, Found) ).

nothing(Demand, Nothing) :- (   Demand == count -> Nothing = 0 ; Nothing = [] ).

each_case([], _, _, Found, Found).
each_case([Template-Goals|Cases], Demand, Settings, Before, Found) :-
    (   side_by_side(Demand, Template, Goals, Settings, Own) -> true
    ;   '$par_body'(Goals, Body), together(Demand, Template, Body, Settings, Own)
    ),
    (   Demand == count -> After is Before + Own, each_case(Cases, Demand, Settings, After, Found)
    ;   Demand == first, Own \== [] -> Found = Own
    ;   '$par_append'(Own, Later, Found), each_case(Cases, Demand, Settings, Before, Later)
    ).

% Clusters whose goals alternate are run only if nothing can loop, and given up if anything goes wrong.
side_by_side(Demand, Template, Goals, Settings, Found) :-
    (   Demand \== first, '$par_body'(Goals, Body), '$par_is_finite'(Body) -> Mixing = true
    ;   Mixing = false
    ),
    '$par_segments'(Goals, Mixing, Count, Segments),
    Count > 1,
    (   length(Segments, Count) -> Interleaved = false ; Interleaved = true ),
    (   ( Demand == count ; Demand == first ) -> Wanted = Demand ; Wanted = all ),
    clusters(1, Count, Segments, Wanted, Template, Clusters, Lists),
    launch(Wanted, Clusters, Interleaved, Settings, Results),
    (   Results = Lists
    ->  merge(Demand, Template, Segments, Results, Found)
    ;   (   Demand == first -> exhaust(Results, Clusters, Settings) ; true ),
        nothing(Demand, Found)
    ).

clusters(Label, Count, Segments, Demand, Template, Clusters, Lists) :-
    (   Label > Count
    ->  Clusters = [], Lists = []
    ;   labelled(Segments, Label, Own),
        '$par_shared'(Template, Own, Variables),
        nest(Own, Demand, Variables, List, Answer, Goals),
        '$par_body'(Goals, Body),
        Clusters = [Answer-Body|Others], Lists = [List|OtherLists], Next is Label + 1,
        clusters(Next, Count, Segments, Demand, Template, Others, OtherLists)
    ).

labelled([], _, []).
labelled([Segment|Segments], Label, Own) :-
    (   Segment = segment(Label, _, _) -> Own = [Segment|Rest] ; Own = Rest ),
    labelled(Segments, Label, Rest).

% A cluster's answers are grouped by their choice paths: each solution of a segment comes with the list of
% what the next segment makes of it. Merging takes one element of each list, in the order of the segments.
nest([segment(_, Own, Answer-List)|Segments], Demand, Variables, List, Answer, Goals) :-
    (   Segments == []
    ->  Answer = Variables, Goals = Own
    ;   nest(Segments, Demand, Variables, Answer, Inner, InnerGoals),
        (   Demand == count
        ->  '$par_append'(Own, InnerGoals, Goals)
        ;   '$par_body'(InnerGoals, Body),
            '$par_append'(Own, [system:findall(Inner, Body, Answer), system:(Answer \== [])], Goals)
        )
    ).

merge(count, _, _, Counts, Product) :- !,
    product(Counts, 1, Product).
merge(Demand, Template, Segments, _, Found) :-
    (   ( Demand == all ; Demand == first )
    ->  findall(Template, pick(Segments), Found)
    ;   findall(Partial, '$par_partial'(Demand, Template, pick(Segments), Partial), Found)
    ).

product([], Product, Product).
product([Count|Counts], Before, Product) :- After is Before * Count, product(Counts, After, Product).

pick([]).
pick([segment(_, _, Answer-List)|Segments]) :- '$par_element'(Answer, List), pick(Segments).

% After a cluster has failed, Prolog goes through the rest of those before it, and may meet errors there.
exhaust([], _, _).
exhaust([_|Results], [_-Goal|Clusters], Settings) :-
    exhaust(Results, Clusters, Settings),
    together(count, [], Goal, Settings, _).

launch(Demand, Clusters, Interleaved, Settings, Results) :-
    Settings = settings(Threads, Vector, Use, Fair, Order, Progress, Grain),
    '$par_planning'(true),
    add_clusters(Clusters, Demand, Settings),
    (   Order == any -> AnyOrder = true ; AnyOrder = false ),
    '$par_launch'(Demand, Threads, Grain, [Fair, AnyOrder, Interleaved]),
    '$par_work',
    '$par_result'(Result),
    (   Result == retreat(lanes), Vector \== false
    ->  Native = settings(Threads, false, Use, Fair, Order, Progress, Grain),
        launch(Demand, Clusters, Interleaved, Native, Results)
    ;   Result = found(Results)
    ).

add_clusters([], _, _).
add_clusters([Template-Goal|Clusters], Demand, Settings) :-
    Settings = settings(Threads, Vector, _, Fair, _, _, Grain),
    (   Fair == false, Vector \== false,
        (   Vector == true -> Forced = true ; Forced = false ),
        '$par_add_lanes'(Demand, Template, Goal, Forced)
    ->  true
    ;   (   Threads == 1, Fair == false, Grain > 0 -> true ; parallel:require('$par_divide'(_, _)) ),
        (   Demand == count -> Kept = [] ; Kept = Template ),
        compiled(Goal, Kept, Call),
        '$par_add_task'(task(Demand, Kept, [Call]))
    ),
    add_clusters(Clusters, Demand, Settings).

% Call runs Goal as a compiled clause, which is passed the large terms that Goal has.
compiled(Module:Goal, Template, Call) :-
    '$convert_body'(Goal, Body),
    without_data(Body, General, Bindings, []),
    '$par_shared'(General, Template-Bindings, Variables),
    '$par_define'(Variables, Module:General, Call),
    bind(Bindings).

without_data(Goal, General, Bindings, Rest) :-
    (   \+ compound(Goal)
    ->  General = Goal, Bindings = Rest
    ;   Goal =.. [Name|Arguments],
        (   ( '$par_control'(Goal, _, _) ; Goal = _:_ )
        ->  Arguments = [Left, Right], Generals = [First, Second],
            without_data(Left, First, Bindings, Middle),
            without_data(Right, Second, Middle, Rest)
        ;   small_arguments(Arguments, Generals, Bindings, Rest)
        ),
        General =.. [Name|Generals]
    ).

small_arguments([], [], Bindings, Bindings).
small_arguments([Argument|Arguments], [General|Generals], Bindings, Rest) :-
    (   term_size(Argument, Size), Size =< 256, acyclic_term(Argument)
    ->  General = Argument, Bindings = Middle
    ;   Bindings = [General-Argument|Middle]
    ),
    small_arguments(Arguments, Generals, Middle, Rest).

bind([]).
bind([Term-Term|Bindings]) :- bind(Bindings).
