% Finding the goals of a conjunction that share no variable, and so can run apart.

:- module('$parallel_clusters', ['$par_cases'/4, '$par_conjuncts'/2, '$par_segments'/4]).

:- use_module(library(parallel/bodies)).

% Goals has Module:Goal for each of two or more goals in a conjunction without cuts. While only the first
% is not built in and only one clause fits it, the body of that clause stands in its place.
'$par_conjuncts'(Module:Conjunction, Goals) :-
    conjuncts(Module, Conjunction, [], Given),
    opened(Given, 8, Goals),
    Goals = [_, _|_].

conjuncts(Module, Body, Rest, Goals) :- \+ '$par_has_cut'(Body), flattened(Body, Module, Goals, Rest).

flattened(Body, Module, Goals, Rest) :-
    (   var(Body) -> Goals = [Module:call(Body)|Rest]
    ;   Body == true -> Goals = Rest
    ;   Body = (First, Second)
    ->  flattened(First, Module, Goals, Middle), flattened(Second, Module, Middle, Rest)
    ;   Body = Other:Inner, atom(Other) -> flattened(Inner, Other, Goals, Rest)
    ;   Goals = [Module:Body|Rest]
    ).

opened(Given, Depth, Goals) :-
    (   Depth > 0,
        Given = [First|Rest],
        \+ ( '$par_element'(Other, Rest), is_work(Other) ),
        '$par_clauses'(First, Home:Head, Clauses),
        fitting(Clauses, Head, [Head-Body]),
        conjuncts(Home, Body, Rest, Longer)
    ->  Less is Depth - 1,
        opened(Longer, Less, Goals)
    ;   Goals = Given
    ).

fitting([], _, []).
fitting([Own-Body|Clauses], Head, Fitting) :-
    fitting(Clauses, Head, Later),
    (   Own \= Head -> Fitting = Later ; Fitting = [Own-Body|Later] ).

is_work(Module:Goal) :-
    (   ( '$par_control'(Goal, _, _) ; functor(Goal, call, _) ; Goal = catch(_, _, _) ) -> true
    ;   \+ '$par_is_builtin'(Module:Goal), Module \== parallel
    ).

% Segments has segment(Label, Goals, _) for each run of goals in one of Count clusters, which are numbered
% from the left. Unless Mixing is true, clusters whose goals alternate count as one.
'$par_segments'(Goals, Mixing, Count, Segments) :-
    labels(Goals, Fine, _),
    (   Mixing == true -> Labels = Fine ; least_ahead(Fine, Ahead, _), coarse(Fine, Ahead, 0, 1, Labels) ),
    runs(Goals, Labels, Segments),
    greatest(Labels, 0, Count).

% Each goal's variables are unified with its label, so the labels of connected goals become one. Tests
% that connect to nothing go with the goal before them.
labels(Goals, Labels, Count) :-
    variable_lists(Goals, Lists),
    copy_term(Lists, Copies),
    connect(Copies, Labels),
    number_clusters(Goals, Labels, 0, Count),
    join_neighbours(Labels, 1).

variable_lists([], []).
variable_lists([Goal|Goals], [List|Lists]) :- term_variables(Goal, List), variable_lists(Goals, Lists).

connect([], []).
connect([List|Lists], [Label|Labels]) :- all_equal(List, Label), connect(Lists, Labels).

all_equal([], _).
all_equal([Label|Rest], Label) :- all_equal(Rest, Label).

number_clusters([], [], Count, Count).
number_clusters([Goal|Goals], [Label|Labels], Before, Count) :-
    (   var(Label), is_work(Goal) -> Label is Before + 1, After = Label ; After = Before ),
    number_clusters(Goals, Labels, After, Count).

join_neighbours([], _).
join_neighbours([Label|Labels], Before) :-
    (   var(Label) -> Label = Before ; true ),
    join_neighbours(Labels, Label).

% Ahead has, for each label, the least of those after it.
least_ahead([], [], inf).
least_ahead([Label|Labels], [Later|Ahead], Least) :-
    least_ahead(Labels, Ahead, Later),
    (   Later == inf -> Least = Label ; Least is min(Label, Later) ).

coarse([], [], _, _, []).
coarse([Label|Labels], [Later|Ahead], Before, Group, [Group|Groups]) :-
    Greatest is max(Before, Label),
    (   integer(Later), Later > Greatest -> Next is Group + 1 ; Next = Group ),
    coarse(Labels, Ahead, Greatest, Next, Groups).

runs([], [], []).
runs([Goal|Goals], [Label|Labels], [segment(Label, [Goal|Run], _)|Segments]) :-
    runs(Goals, Labels, Later),
    (   Later = [segment(Label, Run, _)|Segments] -> true ; Run = [], Segments = Later ).

greatest([], Greatest, Greatest).
greatest([Label|Labels], Before, Greatest) :- After is max(Before, Label), greatest(Labels, After, Greatest).

% The first few goals may be all that connects the others. If they give a few solutions within Seconds, and
% the rest of the first does fall apart, Cases has Template-Rest for each.
'$par_cases'(Template, Goals, Seconds, Cases) :-
    '$par_element'(Prefix, [[_], [_, _], [_, _, _]]),
    '$par_append'(Prefix, Rest, Goals),
    \+ \+ ( term_variables(Prefix, Variables), all_equal(Variables, bound), falls_apart(Rest) ),
    !,
    '$par_conjunction'(Prefix, Generator),
    '$par_few_solutions'(Template-Rest, Generator, 64, Seconds, Cases),
    Cases = [_-First|_],
    falls_apart(First).

falls_apart(Goals) :- with_variables(Goals, Open), labels(Open, _, Count), Count > 1.

with_variables([], []).
with_variables([Goal|Goals], Open) :-
    (   ground(Goal) -> Open = Rest ; Open = [Goal|Rest] ),
    with_variables(Goals, Rest).
