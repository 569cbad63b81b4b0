% Single-sided unification rules, `Head, Guard => Body`, translated to clauses that test and cut.

:- module('$rules', ['$add_rule'/2]).

'$add_rule'(Left, Body) :-
    (   nonvar(Left), Left = (Pattern, Guard) -> true ; Pattern = Left, Guard = true ),
    '$current_source_module'(Source),
    strip_module(Source:Pattern, Module, Plain),
    (   callable(Plain) -> true ; '$add_clause'(Plain) ),
    functor(Plain, Name, Arity),
    functor(Head, Name, Arity),
    Plain =.. [_|Patterns],
    Head =.. [_|Arguments],
    match_all(Patterns, Arguments, [], Known, Goal, Guarded),
    checked(Body, Checked),
    guard(Guard, Known, Guarded, (!, Checked)),
    functor(Call, Name, Arity),
    (   Module == user -> Culprit = Call ; Culprit = Module:Call ),
    Error = error(existence_error(matching_rule, Culprit), context(Name/Arity, _)),
    '$add_clause'((Module:Head :- Goal), (Module:Call :- throw(Error))).

% `$` is a cut after which the rest of the body must succeed deterministically.
checked(Body, Checked) :-
    (   Body == ($) -> Checked = !
    ;   nonvar(Body), Body = (First, Rest)
    ->  checked(Rest, After),
        (   First == ($) -> Checked = (!, $(After)) ; Checked = (First, After) )
    ;   Checked = Body
    ).

% Known holds the variables that already stand for a part of the call, and so must not be bound.
match_all([], [], Known, Known, Goal, Goal).
match_all([Pattern|Patterns], [Value|Values], Known0, Known, Goal, Rest) :-
    match(Pattern, Value, Known0, Known1, Goal, Next),
    match_all(Patterns, Values, Known1, Known, Next, Rest).

match(Pattern, Value, Known0, Known, Goal, Rest) :-
    (   var(Pattern), \+ known(Known0, Pattern)
    ->  Pattern = Value, Known = [Value|Known0], Goal = Rest
    ;   compound(Pattern)
    ->  Pattern =.. [Name|Patterns],
        functor(Pattern, Name, Arity),
        functor(Skeleton, Name, Arity),
        Skeleton =.. [_|Values],
        Goal = (nonvar(Value), Value = Skeleton, Next),
        match_all(Patterns, Values, Known0, Known, Next, Rest)
    ;   Known = Known0, Goal = (Value == Pattern, Rest)
    ).

known([Variable|Variables], Wanted) :- ( Variable == Wanted -> true ; known(Variables, Wanted) ).

% Unifications of a head variable that open the guard are part of the pattern.
guard(Guard, Known0, Goal, Rest) :-
    (   nonvar(Guard), Guard = (First, More) -> true ; First = Guard, More = true ),
    (   Guard == true
    ->  Goal = Rest
    ;   nonvar(First), First = (Value = Pattern), known(Known0, Value), nonvar(Pattern)
    ->  match(Pattern, Value, Known0, Known, Goal, Next),
        guard(More, Known, Next, Rest)
    ;   Goal = (Guard, Rest)
    ).
