% Walking the top of a search tree step by step, and handing out the resolvents below it in Prolog's order.

:- module('$parallel_divide', ['$par_divide'/2, '$par_turn'/2]).

:- use_module(library(parallel/bodies)).
:- use_module(library(parallel/step)).

% Leaf is each resolvent at the depth, in choices, that the engine finds right for tasks.
'$par_divide'(Goals, Leaf) :-
    descend(Goals, 0, 500, [64, 16, 8, 4, 3, 3, 2, 2, 2, 1, 1, 1, 1], Leaf).

% Steps are slow, so only Fuel of them are made without a choice. Below a choice the rest is then a task.
% Above all choices there is no other work, and the innermost goals run as compiled code in the hope of a
% choice behind them. Spared says how many of the outermost are left out each time, and ends so that a
% goal without choices is soon all compiled code.
descend([], _, _, _, []).
descend([Goal|Rest], Depth, Fuel, Spared, Leaf) :-
    (   Fuel > 0
    ->  timed_step(Goal, Rest, Depth, Next, Class),
        (   Class == slow -> Leaf = [Goal|Rest]
        ;   Less is Fuel - 1, go_on(Class, Next, Depth, Less, Spared, Leaf)
        )
    ;   Depth > 0
    ->  Leaf = [Goal|Rest]
    ;   (   Spared = [Most|Later] -> true ; Most = 0, Later = [] ),
        length(Rest, Length),
        Count is max(0, Length - Most),
        length(Inner, Count),
        '$par_append'(Inner, Outer, Rest),
        '$par_classify'('$par_run'([Goal|Inner]), _, Class),
        go_on(Class, Outer, Depth, 50, Later, Leaf)
    ).

go_on(forced, Goals, Depth, Fuel, Spared, Leaf) :- descend(Goals, Depth, Fuel, Spared, Leaf).
go_on(chain, Goals, Depth, _, Spared, Leaf) :- after_choice(Goals, Depth, Spared, Leaf).
go_on(choice, Goals, Depth, _, Spared, Leaf) :-
    Deeper is Depth + 1,
    after_choice(Goals, Deeper, Spared, Leaf).

after_choice(Goals, Depth, Spared, Leaf) :-
    (   '$par_is_leaf'(Depth) -> Leaf = Goals ; descend(Goals, Depth, 100, Spared, Leaf) ).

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
