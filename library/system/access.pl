% Turns each `Dict.function` in a clause into a call of '.'/3 before the goal that has it.

:- module('$access', ['$expand_access'/3]).

'$expand_access'(Owner:Term, _, Owner:Clause) :-
    atom(Owner), nonvar(Term), Term = (_ :- _), !,
    '$expand_access'(Term, Owner, Clause).
'$expand_access'((:- Body), Module, (:- Goal)) :- !,
    goal(Body, Module, Goal).
'$expand_access'((?- Body), Module, (:- Goal)) :- !,
    goal(Body, Module, Goal).
'$expand_access'((Left => Body), Module, (Matched => Goal)) :- !,
    (   nonvar(Left), Left = (Head, Guard) -> goal(Guard, Module, Test), Matched = (Plain, Test)
    ;   Head = Left, Matched = Plain
    ),
    goal(Body, Module, Rest),
    extract(Head, Module, Plain, Goals, [Rest]),
    comma_list(Goal, Goals).
'$expand_access'((Head :- Body), Module, (Plain :- Goal)) :- !,
    goal(Body, Module, Rest),
    (   subsumes_term('$dot'(_, _) := _, Head)
    ->  Head = ('$dot'(Dict, Function) := Expression),
        extract(Expression, Module, Value, Calls, []),
        '$function_goal'(Function, Dict, Value, Plain),
        Goals = [Rest|Calls]
    ;   subsumes_term('$dot'(_, _), Head)
    ->  throw(error(permission_error(define, procedure, '.'/2), _))
    ;   extract(Head, Module, Plain, Goals, [Rest])
    ),
    comma_list(Goal, Goals).
'$expand_access'(Fact, Module, Clause) :-
    '$expand_access'((Fact :- true), Module, Clause).

goal(Goal, Module, Result) :-
    (   \+ '$has_access'(Goal)
    ->  Result = Goal
    ;   Goal = Owner:Inner, atom(Owner)
    ->  goal(Inner, Owner, Expanded), Result = Owner:Expanded
    ;   (   Goal \= _:_, '$meta_specification'(Module:Goal, Specification)
        ->  Goal =.. [Name|Arguments],
            Specification =.. [_|Modes],
            foldl(argument(Module), Modes, Arguments, Values, Goals, [Plain]),
            Plain =.. [Name|Values]
        ;   extract(Goal, Module, Plain, Goals, [Plain])
        ),
        comma_list(Result, Goals)
    ).

argument(Module, Mode, Term, Value, Calls, Tail) :-
    (   Mode == 0
    ->  goal(Term, Module, Value), Calls = Tail
    ;   Mode == (^)
    ->  quantified(Term, Module, Value), Calls = Tail
    ;   extract(Term, Module, Value, Calls, Tail)
    ).

% The variables that expansion brings in must not split the solutions of bagof/3 into groups.
quantified(Term, Module, Result) :-
    (   nonvar(Term), Term = Variables^Goal
    ->  quantified(Goal, Module, Inner), Result = Variables^Inner
    ;   goal(Term, Module, Goal),
        term_variables(Term, Old),
        term_variables(Old-Goal, All),
        append(Old, New, All),
        (   New == [] -> Result = Goal ; Result = New^Goal )
    ).

% Value is Term with a variable for each access, and Calls give those their values.
extract(Term, Module, Value, Calls, Tail) :-
    (   \+ compound(Term)
    ->  Value = Term, Calls = Tail
    ;   Term = '$dot'(Left, Right)
    ->  extract(Left, Module, Dict, Calls, Middle),
        extract(Right, Module, Function, Middle, ['.'(Dict, Function, Value)|Tail])
    ;   Term = Parameters>>Body, is_parameters(Parameters)
    ->  goal(Body, Module, Goal), Value = Parameters>>Goal, Calls = Tail
    ;   Term =.. [Name|Arguments],
        foldl(extract_in(Module), Arguments, Values, Calls, Tail),
        Value =.. [Name|Values]
    ).

extract_in(Module, Term, Value, Calls, Tail) :- extract(Term, Module, Value, Calls, Tail).

is_parameters(Term) :-
    (   nonvar(Term), Term = _/List -> is_list(List) ; is_list(Term) ).
