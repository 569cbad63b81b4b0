% Control for goals that the compiler could not see, and the goals that the machine itself calls.

:- meta_predicate(\+(0)).
:- meta_predicate(not(0)).
:- meta_predicate(once(0)).
:- meta_predicate(ignore(0)).
:- meta_predicate(forall(0, 0)).
:- meta_predicate(findall(?, 0, -)).
:- meta_predicate(findall(?, 0, -, ?)).
:- meta_predicate(setup_call_cleanup(0, 0, 0)).
:- meta_predicate('$exactly_once'(0, +, +)).
:- meta_predicate(call_with_time_limit(+, 0)).

% '$call_body'(+Body, +Module, +Mark): runs a converted body, in which a cut goes back to Mark.
'$call_body'((First, Second), Module, Mark) :- !,
    '$call_body'(First, Module, Mark),
    '$call_body'(Second, Module, Mark).
'$call_body'((Left ; Right), Module, Mark) :- !,
    '$call_disjunction'(Left, Right, Module, Mark).
'$call_body'('|'(Left, Right), Module, Mark) :- !,
    '$call_disjunction'(Left, Right, Module, Mark).
'$call_body'((If -> Then), Module, Mark) :- !,
    '$call_disjunction'((If -> Then), fail, Module, Mark).
'$call_body'((If *-> Then), Module, Mark) :- !,
    '$call_opaque'(If, Module),
    '$call_body'(Then, Module, Mark).
'$call_body'(!, _, Mark) :- !,
    '$cut'(Mark).
'$call_body'(Module:Goal, _, Mark) :- atom(Module), !,
    '$convert_body'(Goal, Body),
    '$call_body'(Body, Module, Mark).
'$call_body'(Goal, Module, _) :-
    call(Module:Goal).

'$call_disjunction'((If -> Then), Else, Module, Mark) :- !,
    (   '$call_opaque'(If, Module)
    ->  '$call_body'(Then, Module, Mark)
    ;   '$call_body'(Else, Module, Mark)
    ).
'$call_disjunction'((If *-> Then), Else, Module, Mark) :- !,
    (   '$call_opaque'(If, Module)
    *-> '$call_body'(Then, Module, Mark)
    ;   '$call_body'(Else, Module, Mark)
    ).
'$call_disjunction'(Left, Right, Module, Mark) :-
    (   '$call_body'(Left, Module, Mark)
    ;   '$call_body'(Right, Module, Mark)
    ).

'$call_opaque'(Body, Module) :-
    '$mark'(Mark),
    '$call_body'(Body, Module, Mark).

%! \+(:Goal)
%  Goal has no solution.
\+(Goal) :- \+ Goal.

%! not(:Goal)
%  Goal has no solution.
not(Goal) :- \+ Goal.

%! once(:Goal)
%  The first solution of Goal.
once(Goal) :- call(Goal), !.

%! ignore(:Goal)
%  The first solution of Goal, if it has one.
ignore(Goal) :- ( call(Goal) -> true ; true ).

%! forall(:Condition, :Action)
%  Action succeeds for each solution of Condition.
forall(Condition, Action) :- \+ ( Condition, \+ Action ).

%! repeat
%  Succeeds again on every backtracking.
repeat.
repeat :- repeat.

%! findall(?Template, :Goal, -List)
%  List has a copy of Template for each solution of Goal.
findall(Template, Goal, List) :-
    '$bag_open'(List),
    ( call(Goal), '$bag_add'(Template), fail ; '$bag_close'(List) ).

%! findall(?Template, :Goal, -List, ?Tail)
%  Like findall/3, and List ends in Tail.
findall(Template, Goal, List, Tail) :-
    '$bag_open'(List),
    ( call(Goal), '$bag_add'(Template), fail ; '$bag_close'(List, Tail) ).

%! between(+Low, +High, ?Value)
%  Value is an integer from Low to High, which may be inf.
between(Low, High, Value) :-
    (   integer(Low), integer(High), var(Value)
    ->  Low =< High, '$between'(Low, High, Value)
    ;   \+ integer(Low)
    ->  '$not_integer'(Low)
    ;   \+ integer(High), High \== inf, High \== infinite
    ->  '$not_integer'(High)
    ;   var(Value)
    ->  '$count_from'(Low, Value)
    ;   integer(Value)
    ->  Low =< Value, ( integer(High) -> Value =< High ; true )
    ;   '$not_integer'(Value)
    ).

'$between'(Low, High, Value) :-
    (   Low =:= High
    ->  Value = Low
    ;   Value = Low
    ;   Next is Low + 1, '$between'(Next, High, Value)
    ).

'$count_from'(Low, Value) :- ( Value = Low ; Next is Low + 1, '$count_from'(Next, Value) ).

'$not_integer'(Culprit) :-
    ( var(Culprit) -> Formal = instantiation_error ; Formal = type_error(integer, Culprit) ),
    throw(error(Formal, context(between/3, _))).

%! setup_call_cleanup(:Setup, :Goal, :Cleanup)
%  Runs Setup once, then Goal, and Cleanup when Goal has failed, raised, finished or been cut.
setup_call_cleanup(Setup, Goal, Cleanup) :-
    once(Setup),
    '$check_callable'(Cleanup),
    call_cleanup(Goal, Cleanup).

%! call_with_time_limit(+Seconds, :Goal)
%  Like once/1, but throws time_limit_exceeded if Goal takes longer than Seconds.
call_with_time_limit(Seconds, Goal) :-
    (   Seconds > 0
    ->  Delay is float(Seconds),
        setup_call_cleanup('$start_alarm'(Delay, Alarm), once(Goal), '$stop_alarm'(Alarm))
    ;   throw(time_limit_exceeded)
    ).

% Goal must succeed and leave no choice point. Culprit and Declaration are for the error.
'$exactly_once'(Goal, Culprit, Declaration) :-
    (   '$mark'(Before), call(Goal), '$mark'(After)
    ->  ( Before == After -> true ; throw(error(determinism_error(Culprit, det, nondet, Declaration), _)) )
    ;   throw(error(determinism_error(Culprit, det, fail, Declaration), _))
    ).

'$run_cleanup'(Cleanup) :- ( call(Cleanup) -> true ; true ).

% An exception is already on its way, and it wins. A cleanup '$with_ball'(Ball, Goal) is told which.
'$run_cleanup_quietly'(Cleanup, Ball) :-
    ( Cleanup = _:'$with_ball'(Ball, _) -> true ; true ),
    ( catch(Cleanup, _, true) -> true ; true ).

'$with_ball'(_, Goal) :- call(Goal).

'$clean_up_and_cut'(Cleanup, Mark) :- '$run_cleanup'(Cleanup), '$cut'(Mark).

% '$wake'(+Woken): runs the hooks for Attributes-Value pairs, of which the newest is first.
'$wake'([]).
'$wake'([Attributes-Value|Earlier]) :- '$wake'(Earlier), '$unify_hooks'(Attributes, Value).

'$unify_hooks'([], _).
'$unify_hooks'(att(Module, Attribute, More), Value) :-
    call(Module:attr_unify_hook, Attribute, Value),
    '$unify_hooks'(More, Value).
