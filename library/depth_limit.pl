% Proofs of bounded depth or length. The machine keeps no count of either, so the program is interpreted here.

:- module(depth_limit, [call_with_depth_limit/3, call_with_inference_limit/3]).

:- meta_predicate(call_with_depth_limit(0, +, -)).
:- meta_predicate(call_with_inference_limit(0, +, -)).

%! call_with_depth_limit(:Goal, +Limit, -Result)
%  Calls Goal, in which calls nested deeper than Limit fail. Result is the greatest depth that was
%  tried for an answer, or depth_limit_exceeded if there is no further answer and Limit was passed.
call_with_depth_limit(Goal, Limit, Result) :-
    must_be(integer, Limit),
    duplicate_term(depth(Limit, 1), State),
    (   call_det(prove(Goal, 1, State), Deterministic),
        arg(2, State, Deepest),
        (   Deterministic == true -> ! ; true ; nb_setarg(2, State, 1), fail ),
        Result = Deepest
    ;   arg(2, State, Deepest),
        Deepest > Limit,
        Result = depth_limit_exceeded
    ).

%! call_with_inference_limit(:Goal, +Limit, -Result)
%  Calls Goal, and ends it if one solution takes more than Limit calls. Result is ! for a solution that
%  leaves no choice point, true for another, or inference_limit_exceeded.
call_with_inference_limit(Goal, Limit, Result) :-
    must_be(nonneg, Limit),
    flag('$inference_limits', Id, Id+1),
    duplicate_term(inferences(Limit, Id), State),
    catch(call_det(prove(Goal, 1, State), Deterministic), inference_limit_exceeded(Id), true),
    (   var(Deterministic) -> Result = inference_limit_exceeded
    ;   Deterministic == true -> Result = !
    ;   nb_setarg(1, State, Limit), Result = true
    ).

% As call/1.
prove(Qualified, Depth, State) :-
    '$check_callable'(Qualified),
    strip_module(Qualified, Module, Goal),
    '$convert_body'(Goal, Body),
    '$mark'(Mark),
    body(Body, Module, at(Depth, Mark, State)).

body((First, Second), Module, At) :- !,
    body(First, Module, At),
    body(Second, Module, At).
body('|'(Left, Right), Module, At) :- !,
    body((Left ; Right), Module, At).
body((If -> Then ; Else), Module, At) :- !,
    (   condition(If, Module, At) -> body(Then, Module, At) ; body(Else, Module, At) ).
body((If *-> Then ; Else), Module, At) :- !,
    (   condition(If, Module, At) *-> body(Then, Module, At) ; body(Else, Module, At) ).
body((Left ; Right), Module, At) :- !,
    (   body(Left, Module, At) ; body(Right, Module, At) ).
body((If -> Then), Module, At) :- !,
    body((If -> Then ; fail), Module, At).
body((If *-> Then), Module, At) :- !,
    body((If *-> Then ; fail), Module, At).
body(!, _, at(_, Mark, _)) :- !,
    '$cut'(Mark).
body(\+ Goal, Module, At) :- !,
    \+ condition(Goal, Module, At).
body(Module:Goal, _, At) :- !,
    '$check_callable'(Module:Goal),
    '$convert_body'(Goal, Body),
    body(Body, Module, At).
body(Goal, _, at(Depth, _, depth(_, _))) :-
    Depth > 1,
    is_instruction(Goal),
    !,
    call(Goal).
body(Goal, Module, at(Depth, _, State)) :-
    count_call(State, Depth),
    Deeper is Depth + 1,
    goal(Goal, Module, Deeper, State).

count_call(State, Depth) :-
    State = depth(Limit, Deepest),
    !,
    (   Depth > Deepest -> nb_setarg(2, State, Depth) ; true ),
    Depth =< Limit.
count_call(State, _) :-
    State = inferences(Left, Id),
    (   Left > 0 -> Fewer is Left - 1, nb_setarg(1, State, Fewer) ; throw(inference_limit_exceeded(Id)) ).

condition(Goal, Module, at(Depth, _, State)) :-
    prove(Module:Goal, Depth, State).

% In a clause these are no calls, so they have no depth.
is_instruction(true).
is_instruction(fail).
is_instruction(_ = _).

goal(Goal, Module, Depth, State) :-
    (   '$meta_specification'(Module:Goal, Specification) -> true ; Specification = none ),
    (   predicate_property(Module:Goal, implementation_module(Home)),
        \+ predicate_property(Module:Goal, built_in),
        \+ predicate_property(Module:Goal, tabled)
    ->  map_arguments(Specification, qualified(Module), Goal, Head),
        '$mark'(Mark),
        '$clause'(Home:Head, Body),
        body(Body, Home, at(Depth, Mark, State))
    ;   Goal =.. [call, Closure|Extra]
    ->  '$check_callable'(Module:Closure),
        strip_module(Module:Closure, Inner, Plain),
        Plain =.. Given,
        append(Given, Extra, Parts),
        Extended =.. Parts,
        prove(Inner:Extended, Depth, State)
    ;   map_arguments(Specification, limited(Module, Depth, State), Goal, Limited),
        call(Module:Limited)
    ).

map_arguments(Specification, Change, Goal, Changed) :-
    (   Specification == none
    ->  Changed = Goal
    ;   Specification =.. [_|Kinds],
        Goal =.. [Name|Arguments],
        maplist(Change, Kinds, Arguments, New),
        Changed =.. [Name|New]
    ).

qualified(Module, Kind, Argument, Qualified) :-
    (   ( integer(Kind) ; Kind == (:) ; Kind == (^) ; Kind == (//) ),
        \+ subsumes_term(_:_, Argument)
    ->  Qualified = Module:Argument
    ;   Qualified = Argument
    ).

limited(Module, Depth, State, Kind, Argument, Limited) :-
    (   Kind == (^), subsumes_term(_^_, Argument)
    ->  Argument = Bound^Goal,
        Limited = Bound^Inner,
        limited(Module, Depth, State, Kind, Goal, Inner)
    ;   ( Kind == 0 ; Kind == (^) )
    ->  Limited = depth_limit:prove(Module:Argument, Depth, State)
    ;   Limited = Argument
    ).
