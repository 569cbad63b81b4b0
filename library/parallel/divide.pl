% Walking the top of a search tree step by step, and handing out the resolvents below it in Prolog's order.

:- module('$parallel_divide', ['$par_divide'/2, '$par_turn'/2]).

:- use_module(library(parallel/step)).

% Leaf is each resolvent at the depth, in choices, that the engine finds right for tasks.
'$par_divide'(Goals, Leaf) :- descend(Goals, 0, 2000, Leaf).

% Steps are slow, so only Fuel of them are made without a choice. Below a choice the rest is then a task.
% Above all choices there is no other work, and a goal runs as compiled code to get past it.
descend([], _, _, []).
descend([Goal|Rest], Depth, Fuel, Leaf) :-
    (   Fuel > 0
    ->  timed_step(Goal, Rest, Depth, Next, Class),
        (   Class == slow -> Leaf = [Goal|Rest] ; Less is Fuel - 1, go_on(Class, Next, Depth, Less, Leaf) )
    ;   Depth > 0
    ->  Leaf = [Goal|Rest]
    ;   '$par_classify'(Goal, _, Class),
        go_on(Class, Rest, Depth, 50, Leaf)
    ).

go_on(forced, Goals, Depth, Fuel, Leaf) :- descend(Goals, Depth, Fuel, Leaf).
go_on(chain, Goals, Depth, _, Leaf) :- after_choice(Goals, Depth, Leaf).
go_on(choice, Goals, Depth, _, Leaf) :- Deeper is Depth + 1, after_choice(Goals, Deeper, Leaf).

after_choice(Goals, Depth, Leaf) :- (   '$par_is_leaf'(Depth) -> Leaf = Goals ; descend(Goals, Depth, 300, Leaf) ).

timed_step(Goal, Rest, Depth, Next, Class) :-
    '$par_step'(Depth, Pace),
    (   Pace == slow
    ->  Class = slow
    ;   '$mark'(Before),
        '$par_classify'('$par_unfold'(Goal, Rest, Next, Link), Link, Class),
        '$mark'(After),
        '$par_stepped',
        (   Before == After -> ! ; true )
    ).

% Left is each resolvent that is left when the turn has no more steps, or [] for a solution.
'$par_turn'(Goals, Left) :-
    (   Goals = [Goal|Rest], '$par_spend'
    ->  '$par_unfold'(Goal, Rest, Next, _), '$par_turn'(Next, Left)
    ;   Left = Goals
    ).
