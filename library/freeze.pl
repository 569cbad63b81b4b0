% Delaying a goal until a variable is bound. The attribute is Module:Goal or both(First, Second).

:- module(freeze, [freeze/2]).

:- meta_predicate(freeze(?, 0)).

%! freeze(?Variable, :Goal)
%  Calls Goal as soon as Variable is bound.
freeze(Variable, Goal) :-
    (   var(Variable) -> suspend(Variable, Goal) ; call(Goal) ).

suspend(Variable, Goals) :-
    (   get_attr(Variable, freeze, Earlier)
    ->  put_attr(Variable, freeze, both(Earlier, Goals))
    ;   put_attr(Variable, freeze, Goals)
    ).

attr_unify_hook(Goals, Value) :-
    (   var(Value) -> suspend(Value, Goals) ; wake(Goals) ).

wake(both(First, Second)) :-
    wake(First),
    wake(Second).
wake(Module:Goal) :-
    call(Module:Goal).

attribute_goals(Variable, Goals, Tail) :-
    get_attr(Variable, freeze, Suspended),
    residue(Suspended, Variable, Goals, Tail).

residue(both(First, Second), Variable, Goals, Tail) :-
    residue(First, Variable, Goals, Middle),
    residue(Second, Variable, Middle, Tail).
residue(Module:Goal, Variable, [freeze(Variable, Module:Goal)|Tail], Tail).
