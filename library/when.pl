% Delaying a goal until a condition on its variables holds. A variable's attribute is a list of
% waiting(Spent, Remaining, Condition, Goal), newest first. Remaining is the part of Condition that
% is still open, and Spent is bound once any variable has woken the entry.

:- module(when, [when/2]).

:- meta_predicate(when(+, 0)).

%! when(+Condition, :Goal)
%  Calls Goal once Condition holds: nonvar(X), ground(X), ?=(X, Y), or several joined by , and ;.
when(Condition, Goal) :-
    (   valid(Condition)
    ->  resume(Condition, Condition, Goal)
    ;   domain_error(when_condition, Condition)
    ).

valid(Condition) :-
    (   var(Condition) -> instantiation_error(Condition) ; valid_form(Condition) ).

valid_form(nonvar(_)).
valid_form(ground(_)).
valid_form(?=(_, _)).
valid_form((First, Second)) :- valid(First), valid(Second).
valid_form((First ; Second)) :- valid(First), valid(Second).

resume(Open, Condition, Goal) :-
    (   blocked(Open, Remaining, Variables, [])
    ->  attach_all(Variables, [waiting(_, Remaining, Condition, Goal)])
    ;   call(Goal)
    ).

% The condition does not hold yet, and cannot until one of these variables is bound.
blocked(nonvar(Term), nonvar(Term), [Term|Tail], Tail) :-
    var(Term).
blocked(ground(Term), Remaining, Variables, Tail) :-
    blocked(all_ground([Term]), Remaining, Variables, Tail).
blocked(all_ground([Term|Terms]), Remaining, Variables, Tail) :-
    (   var(Term)
    ->  Remaining = all_ground([Term|Terms]),
        Variables = [Term|Tail]
    ;   term_variables(Term, Inner),
        append(Inner, Terms, Open),
        blocked(all_ground(Open), Remaining, Variables, Tail)
    ).
blocked(?=(Left, Right), ?=(Left, Right), Variables, Tail) :-
    unifiable(Left, Right, Equations),
    Equations \== [],
    term_variables(Equations, Open),
    append(Open, Tail, Variables).
blocked((First, Second), Remaining, Variables, Tail) :-
    (   blocked(First, Rest, Variables, Tail)
    ->  Remaining = (Rest, Second)
    ;   blocked(Second, Remaining, Variables, Tail)
    ).
blocked((First ; Second), (Rest1 ; Rest2), Variables, Tail) :-
    blocked(First, Rest1, Variables, Middle),
    blocked(Second, Rest2, Middle, Tail).

attach_all([], _).
attach_all([Variable|Variables], Entries) :-
    (   get_attr(Variable, when, Earlier)
    ->  append(Entries, Earlier, All),
        put_attr(Variable, when, All)
    ;   put_attr(Variable, when, Entries)
    ),
    attach_all(Variables, Entries).

% Aliasing two variables can decide ?=/2, so it wakes the entries as any binding does.
attr_unify_hook(Entries, _) :-
    wake(Entries).

wake([]).
wake([waiting(Spent, Remaining, Condition, Goal)|Earlier]) :-
    wake(Earlier),
    (   var(Spent) -> Spent = true, resume(Remaining, Condition, Goal) ; true ).

attribute_goals(Variable, Goals, Tail) :-
    get_attr(Variable, when, Entries),
    residue(Entries, Goals, Tail).

residue([], Tail, Tail).
residue([waiting(Spent, _, Condition, Goal)|Earlier], Goals, Tail) :-
    residue(Earlier, Goals, Middle),
    (   var(Spent) -> Spent = true, Middle = [when(Condition, Goal)|Tail] ; Middle = Tail ).
