% Job shop: the shortest schedule for five jobs on four machines, by ordering each pair of tasks on a machine.

:- if(current_prolog_flag(dialect, gprolog)).
range(Variables, Low, High) :- fd_domain(Variables, Low, High).
exactly_if(Truth, Constraint) :- Truth #<=> Constraint.
least(Cost, Variables) :- fd_minimize(fd_labeling(Variables), Cost).
:- else.
:- use_module(library(clpfd)).
range(Variables, Low, High) :- ins(Variables, '..'(Low, High)).
exactly_if(Truth, Constraint) :- #<==>(Truth, Constraint).
least(Cost, Variables) :- once(labeling([min(Cost)], Variables)).
:- endif.

top :- schedule(End), End == 30.

% Each job is its tasks in order, as Machine-Duration.
jobs([ [1-5, 2-3, 3-8, 4-4], [2-7, 1-4, 4-6, 3-3], [3-4, 4-7, 1-6, 2-5],
       [4-3, 3-6, 2-8, 1-7], [2-4, 3-5, 1-3, 4-8]
     ]).

schedule(End) :-
    jobs(Jobs),
    range([End], 0, 106),
    sequences(Jobs, End, Tasks),
    orders(Tasks, Orders),
    append(Orders, [End], Variables),
    least(End, Variables).

sequences([], _, []).
sequences([Job|Jobs], End, Tasks) :- sequence(Job, 0, End, Tasks, Rest), sequences(Jobs, End, Rest).

sequence([], Ready, End, Tasks, Tasks) :- Ready #=< End.
sequence([Machine-Duration|Job], Ready, End, [task(Machine, Start, Duration)|Tasks], Rest) :-
    range([Start], 0, 106),
    Ready #=< Start,
    sequence(Job, Start + Duration, End, Tasks, Rest).

orders([], []).
orders([Task|Tasks], Orders) :- orders_with(Tasks, Task, Orders, Rest), orders(Tasks, Rest).

orders_with([], _, Orders, Orders).
orders_with([task(Other, Start2, Duration2)|Tasks], Task, Orders, Rest) :-
    Task = task(Machine, Start1, Duration1),
    (   Machine == Other
    ->  exactly_if(Before, Start1 + Duration1 #=< Start2),
        exactly_if(After, Start2 + Duration2 #=< Start1),
        Before + After #= 1,
        Orders = [Before|More]
    ;   Orders = More
    ),
    orders_with(Tasks, Task, More, Rest).
