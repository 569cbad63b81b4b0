% Taking bodies apart, putting them together and running them, for the parts of library(parallel).

:- module('$parallel_bodies',
          [ '$par_append'/3, '$par_body'/2, '$par_conjunction'/2, '$par_control'/3, '$par_element'/2,
            '$par_few_solutions'/5, '$par_has_cut'/1, '$par_run'/1, '$par_shared'/3
          ]).

:- meta_predicate('$par_few_solutions'(?, 0, +, +, -)).

% These two spare a short search the loading of library(lists).
'$par_append'([], List, List).
'$par_append'([First|Rest], List, [First|Longer]) :- '$par_append'(Rest, List, Longer).

'$par_element'(Element, [First|Rest]) :- (   Element = First ; '$par_element'(Element, Rest) ).

'$par_control'((Left, Right), Left, Right).
'$par_control'((Left ; Right), Left, Right).
'$par_control'('|'(Left, Right), Left, Right).
'$par_control'((Left -> Right), Left, Right).
'$par_control'((Left *-> Right), Left, Right).

% A cut in Body may reach the clause that it is in.
'$par_has_cut'(Body) :-
    nonvar(Body),
    (   Body == !
    ->  true
    ;   Body = _:Inner
    ->  '$par_has_cut'(Inner)
    ;   '$par_control'(Body, Left, Right),
        (   '$par_has_cut'(Left) -> true ; '$par_has_cut'(Right) )
    ).

% Shared has the variables of Term that also occur in Other.
'$par_shared'(Term, Other, Shared) :- new_variables(Other, Term, Own), new_variables(Own, Term, Shared).

new_variables(Known, Term, New) :-
    term_variables(Known, Old),
    term_variables(Old-Term, All),
    '$par_append'(Old, New, All).

'$par_conjunction'([], true).
'$par_conjunction'([Goal|Goals], Conjunction) :-
    (   Goals == [] -> Conjunction = Goal ; Conjunction = (Goal, Rest), '$par_conjunction'(Goals, Rest) ).

% The conjunction of Module:Goal terms, as a body in the module of the first. A body has one dialect, so a
% goal in another is called.
'$par_body'([Home:First|Goals], Home:Body) :-
    seen_from(Goals, Home, Others),
    '$par_conjunction'([First|Others], Body).

seen_from([], _, []).
seen_from([Module:Goal|Goals], Home, [Seen|Others]) :-
    (   Module == Home -> Seen = Goal
    ;   '$par_dialect'(Module, Dialect), '$par_dialect'(Home, Dialect) -> Seen = Module:Goal
    ;   Seen = call(Module:Goal)
    ),
    seen_from(Goals, Home, Others).

% Runs a resolvent. The machine compiles a conjunction once for each shape, which spares each solution of
% one goal the meta-call of the next.
'$par_run'([]).
'$par_run'([Goal|Goals]) :- conjunction(Goals, Goal, 24, Conjunction), call(Conjunction).

conjunction([], Goal, _, Goal).
conjunction([Next|Goals], Goal, Room, (Goal, Rest)) :-
    (   Room > 1 -> Less is Room - 1, conjunction(Goals, Next, Less, Rest)
    ;   Rest = '$par_run'([Next|Goals])
    ).

% As findall/3, but it fails if Goal has more than Most solutions, takes more than Seconds or raises an
% error. Prolog may never get that far, so none of those must show.
'$par_few_solutions'(Template, Goal, Most, Seconds, List) :-
    '$par_trial'(Seconds, Pace),
    Pace == quick,
    catch(findall(Template, counted(Goal, Most), List), Ball, true),
    '$par_tried',
    !,
    (   ( Ball == '$interrupt' ; Ball == time_limit_exceeded ) -> throw(Ball) ; var(Ball) ).

counted(Goal, Most) :-
    functor(Counter, counter, 1),
    nb_setarg(1, Counter, 0),
    call(Goal),
    arg(1, Counter, Before),
    (   Before < Most -> After is Before + 1, nb_setarg(1, Counter, After) ; throw(too_many) ).
