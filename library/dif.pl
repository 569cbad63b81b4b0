% The constraint that two terms never become identical.
% A constraint is pending(Equations), the Variable=Term bindings that would together make the terms
% identical, or pending(settled). Each of those variables has it in its attribute, a list. It cannot
% be violated while its first equation is open, so waking looks no further than that.

:- module(dif, [dif/2]).

%! dif(?Term1, ?Term2)
%  The terms are different, now and after any later binding.
dif(Term1, Term2) :-
    (   unifiable(Term1, Term2, Equations)
    ->  Equations = [_|_],
        watch(Equations, pending(Equations))
    ;   true
    ).

% Attaching from the end keeps the variables in their standard order, in which residue//1 shows them.
watch([], _).
watch([Variable = Term|Equations], Constraint) :-
    watch(Equations, Constraint),
    (   var(Term) -> attach(Term, [Constraint]) ; true ),
    attach(Variable, [Constraint]).

attach(Variable, Constraints) :-
    (   get_attr(Variable, dif, Earlier)
    ->  append(Constraints, Earlier, All),
        put_attr(Variable, dif, All)
    ;   put_attr(Variable, dif, Constraints)
    ).

attr_unify_hook(Constraints, Value) :-
    (   var(Value) -> attach(Value, Constraints) ; true ),
    revise_all(Constraints).

revise_all([]).
revise_all([Constraint|Constraints]) :-
    arg(1, Constraint, Equations),
    (   Equations == settled -> true ; revise(Equations, Constraint) ),
    revise_all(Constraints).

% Fails when no equation is left, for then the terms are identical.
revise([Equation|Rest], Constraint) :-
    Equation = (Left = Right),
    (   var(Left), Left \== Right
    ->  setarg(1, Constraint, [Equation|Rest])
    ;   unifiable(Left, Right, Parts)
    ->  watch(Parts, Constraint),
        append(Parts, Rest, Equations),
        revise(Equations, Constraint)
    ;   setarg(1, Constraint, settled)
    ).

attribute_goals(Variable, Goals, Tail) :-
    get_attr(Variable, dif, Newest),
    reverse(Newest, Constraints),
    foldl(residue, Constraints, Goals, Tail).

% Settling the constraint keeps its other variables from showing it again.
residue(Constraint, Goals, Tail) :-
    arg(1, Constraint, Equations),
    (   sides(Equations, Lefts, Rights),
        unifiable(Lefts, Rights, Open)
    ->  setarg(1, Constraint, settled),
        msort(Open, Ordered),
        disequality(Ordered, Goal),
        Goals = [Goal|Tail]
    ;   Goals = Tail
    ).

sides([], [], []).
sides([Left = Right|Equations], [Left|Lefts], [Right|Rights]) :-
    sides(Equations, Lefts, Rights).

disequality(Equations, dif(Left, Right)) :-
    (   Equations = [One = Other]
    ->  (   var(Other), Other @< One -> Left = Other, Right = One ; Left = One, Right = Other )
    ;   sides(Equations, Lefts, Rights),
        Left =.. [f|Lefts],
        Right =.. [f|Rights]
    ).
