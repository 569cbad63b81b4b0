% Splitting a goal into subproblems for other processes. They are made by the same steps as the tasks of
% threads, but level by level, and they mention only what another process can call.

:- module('$parallel_split', ['$par_parts'/4]).

:- use_module(library(parallel/bodies)).
:- use_module(library(parallel/step)).

'$par_parts'(Template, Goal, AtLeast, Parts) :-
    copy_term(Template-[system:call(Goal)], Root),
    levels([open(Root)], AtLeast, 200, Nodes),
    parts(Nodes, Parts).

levels(Nodes, AtLeast, Left, Final) :-
    length(Nodes, Count),
    (   Count < AtLeast, Left > 0, '$par_element'(open(_), Nodes)
    ->  Seconds is max(0.05, 1 / Count), Less is Left - 1,
        next_level(Nodes, Seconds, Next),
        levels(Next, AtLeast, Less, Final)
    ;   Final = Nodes
    ).

% A node whose children raise an error, or cannot be listed within Seconds, stays whole.
next_level([], _, []).
next_level([Node|Nodes], Seconds, Next) :-
    (   Node = open(Template-Goals), Goals \== [],
        '$par_few_solutions'(open(Template-Child), child(Goals, 256, Child), 4096, Seconds, Children)
    ->  '$par_append'(Children, Rest, Next)
    ;   arg(1, Node, Resolvent), Next = [closed(Resolvent)|Rest]
    ),
    next_level(Nodes, Seconds, Rest).

child(Goals, Fuel, Child) :-
    (   Goals = [Goal|Rest], Fuel > 0
    ->  '$par_classify'(public_step(Goal, Rest, Next, Link), Link, Class),
        (   Class == choice -> Child = Next ; Less is Fuel - 1, child(Next, Less, Child) )
    ;   Child = Goals
    ).

% Another process may not have loaded a library, so its private predicates must not show.
public_step(Goal, Rest, Next, Link) :-
    (   '$par_kind'(Goal, Home:Plain, _), Home \== lists, Home \== system, '$par_is_library'(Home)
    ->  (   Home == apply, Plain = maplist(Closure, List), nonvar(List), List = [First|Others]
        ->  Next = [system:call(Closure, First), apply:maplist(Closure, Others)|Rest]
        ;   call(Goal), Next = Rest
        )
    ;   '$par_unfold'(Goal, Rest, Next, Link)
    ).

parts([], []).
parts([Node|Nodes], [Template-Goal|Parts]) :-
    arg(1, Node, Template-Goals),
    written_out(Goals, Plain),
    (   '$par_element'(lists:_, Plain) -> All = [lists:append([], [], [])|Plain] ; All = Plain ),
    '$par_conjunction'(All, Goal),
    parts(Nodes, Parts).

written_out([], []).
written_out([Goal|Goals], [Plain|Others]) :-
    (   '$par_is_generated'(Goal) -> '$par_clauses'(Goal, _:Head, [Head-Plain]) ; Plain = Goal ),
    written_out(Goals, Others).
