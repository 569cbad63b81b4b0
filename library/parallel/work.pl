% The loop in which each machine of a search works on tasks. A task is task(Demand, Template, Goals),
% where Goals is a resolvent: a list of Module:Goal, none of which has a cut that could reach outside it.

:- module('$parallel_work', ['$par_partial'/4, '$par_total'/3, '$par_work'/0]).

:- use_module(library(parallel/bodies)).

:- meta_predicate('$par_partial'(+, ?, 0, -)).

'$par_work' :- '$par_task'(Job), perform(Job), fail.
'$par_work'.

% Does one task on top of the running one. The machine also calls this in the middle of a goal.
help :- '$par_earlier_task'(Job), perform(Job), fail.
help.

perform(Job) :- catch(gather(Job), Ball, '$par_raise'(Ball)).

gather(Job) :-
    arg(1, Job, task(Demand, Template, _)),
    (   Demand == first
    ->  solve(Job), !, '$par_answer'(Template)
    ;   ( Demand == count ; Demand == all )
    ->  solve(Job), '$par_answer'(Template), fail
    ;   '$par_partial'(Demand, Template, solve(Job), Partial), '$par_answer'(Partial)
    ).

% Succeeds for the solutions that the task finds itself.
solve(run(task(_, _, Goals))) :-
    '$par_run'(Goals).
solve(divide(task(Demand, Template, Goals))) :-
    '$parallel_divide':'$par_divide'(Goals, Leaf),
    '$par_offer'(task(Demand, Template, Leaf), Advice),
    (   Advice == keep -> '$par_run'(Leaf)
    ;   Advice == stop -> !, fail
    ;   Advice == help, help, fail
    ).
solve(turn(task(Demand, Template, Goals))) :-
    '$parallel_divide':'$par_turn'(Goals, Left),
    (   Left == [] -> true ; '$par_postpone'(task(Demand, Template, Left)), fail ).

% Total is the aggregate that Demand asks of Item, which is a value or has a value and a witness.
'$par_total'(Demand, Item, Total) :- (   compound(Item) -> Total = Item ; Total =.. [Demand, Item] ).

% Partial stands for all the Items of Goal, if it has any that count. Sums of floats depend on their order,
% and so do comparisons with NaN.
'$par_partial'(Demand, Item, Goal, Partial) :-
    '$par_total'(Demand, Item, Total),
    aggregate:aggregate_all(Total, Goal, Partial),
    (   compound(Partial) -> arg(1, Partial, Value) ; Value = Partial ),
    (   Demand == sum
    ->  (   rational(Value) -> Value \== 0 ; throw('$par_inexact') )
    ;   (   Value =:= Value -> true ; throw('$par_inexact') )
    ).
