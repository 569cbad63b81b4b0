% Finding the goals of a program that contradict its property/2 declarations, for `ronri check`.

:- module('$contradictions', ['$contradiction'/3]).

% Message says how a goal in Body breaks a declaration. Head has the variables that may be bound on entry.
'$contradiction'(Head-Body, Place, contradiction(Indicator, Promise, Culprit, Place)) :-
    (   '$called'(Body, Goal), broken_by(Goal, Head-Body, Subject, Promise)
    ;   hidden_goal(Body, Goal),
        (   update(Goal, _, Subject, _) -> Promise = modify ; Subject = Goal, Promise = call ),
        promises(Subject, Promise)
    ),
    Goal = _:Culprit,
    Subject = Module:Plain,
    functor(Plain, Name, Arity),
    Indicator = Module:Name/Arity.

promises(Head, Promise) :-
    '$declaration'(Head, Promises, _),
    member(Promise, Promises).

broken_by(Goal, _, Head, Promise) :-
    update(Goal, Action, Head, Body), !,
    promises(Head, Stated),
    against(Stated, Action, Head, Body, Promise).
broken_by(Goal, Clause, Goal, Promise) :-
    promises(Goal, Promise),
    Goal = _:Plain,
    (   Promise = type(_)
    ;   Promise = in(Position), arg(Position, Plain, Argument), has_new_variable(Argument, Plain, Clause)
    ).

% A variable is new in a goal if it occurs nowhere before it.
has_new_variable(Argument, Goal, Head-Body) :-
    once(( before(Body, Goal, Earlier) ; Earlier = Body )),
    term_variables(Head-Earlier, Known),
    term_variables(Known-Argument, All),
    All \== Known.

before(Term, Goal, Earlier) :-
    (   Term == Goal -> Earlier = []
    ;   compound(Term), Term =.. [_|Arguments],
        append(Left, [Argument|_], Arguments),
        before(Argument, Goal, Inner)
    ->  Earlier = Left-Inner
    ).

against(static, _, _, _, static).
against(stack, assertz, _, _, order(stack)).
against(queue, asserta, _, _, order(queue)).
against(type(Position), Action, _, _, type(Position)) :- Action \== retract.
against(unit_clause, Action, _, Body, unit_clause) :- Action \== retract, nonvar(Body), Body \== true.
against(known, Action, Head, Body, known) :- Action \== retract, \+ is_known(Head, Body).

is_known(Head, Body) :- '$clause'(Head, Body).
is_known(Module:Head, Body) :-
    '$declaration'(Module:Head, _, Clauses),
    member(Clause, Clauses),
    clause_parts(Clause, _:Head, Body).

% Goal adds or removes a clause of a predicate that it names.
update(Module:Goal, Action, Head, Body) :-
    compound(Goal), functor(Goal, Name, Arity), action(Name/Arity, Action),
    arg(1, Goal, Clause),
    clause_parts(Module:Clause, Head, Body).

action(assert/Arity, assertz) :- Arity =< 2.
action(assertz/Arity, assertz) :- Arity =< 2.
action(asserta/Arity, asserta) :- Arity =< 2.
action(retract/1, retract).
action(retractall/1, retract).

clause_parts(Qualified, Module:Head, Body) :-
    strip_module(Qualified, Outer, Clause),
    (   nonvar(Clause), Clause = (Left :- Right) -> true ; Left = Clause, Right = true ),
    strip_module(Outer:Left, Module, Plain),
    callable(Plain), Plain \= _:_,
    Head-Body = Plain-Right.

% Goal runs although no rule has it as a subgoal: it comes from a closure, a variable or an asserted rule.
hidden_goal(Body, Module:Goal) :-
    '$called'(Body, Module:Goal),
    \+ ( sub_term(Written, Body), Written == Goal ).
hidden_goal(Body, Goal) :-
    '$called'(Body, Module:Update),
    update(Module:Update, Action, _, Asserted), Action \== retract,
    '$called'(Module:Asserted, Goal).
hidden_goal(Body, Goal) :-
    '$called'(Body, _:Binding),
    binding(Binding, Variable, Term),
    '$called'(Body, Module:Use),
    compound(Use), Use =.. [Name, Argument|More], Argument == Variable,
    (   Name == call -> Term =.. Parts, append(Parts, More, All), Whole =.. All
    ;   functor(Use, Name, Arity), action(Name/Arity, _), Whole =.. [Name, Term|More]
    ),
    Goal = Module:Whole.

binding(Variable = Term, Variable, Term) :- var(Variable), callable(Term).
binding(Variable =.. List, Variable, Term) :-
    var(Variable), is_list(List), List = [Name|_], atom(Name),
    Term =.. List.
