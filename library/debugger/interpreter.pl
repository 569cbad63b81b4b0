% Runs a program from its stored clauses, and passes each port of the clause model on the way.
%
% Every box keeps a choice point, so that failure goes back through it as the model says. The arguments
% named Open tell these from the program's own: they are `true` while a real alternative is left. Where
% compiled code gets an answer back and none is, all go, so that it sees the determinism that it would have.
%
% A scope is scope(Parent, Within, Cut, Waking). A compiled clause does a run of unifications before any goal
% that they wake, and a meta-call does not: Waking is `late` or `early`. The global '$debug_woken' holds the
% goals meanwhile.

:- module('$debug_interpreter', []).

:- export((query/1, rest_of_clause/5)).

:- use_module(library(debugger/settings)).
:- use_module(library(debugger/source)).
:- use_module(library(debugger/ports)).

:- dynamic(has_warned/0).

:- nb_setval('$debug_woken', []).

% The machine calls this in place of a query.
query(Qualified) :-
    strip_module(Qualified, Module, Goal),
    (   ( \+ callable(Goal) ; Goal == halt ; Goal == prolog )
    ->  call(Qualified)
    ;   (   b_getval('$debug_caller', none), standing(Mode)
        ->  set_mode(Mode), nb_setval('$debug_count', 0), nb_setval('$debug_raised', 0), retractall(has_warned)
        ;   true
        ),
        enter(Goal, Module, [], query)
    ).

% The machine calls this in place of a predicate of the program that compiled code has called.
trapped(Module, Goal) :-
    b_getval('$debug_caller', Caller),
    (   Caller = crowded(_), \+ nb_getval('$debug_mode', creep), \+ is_spied(Module, Goal)
    ->  next_invocation(_),
        '$debug_pass'(Module, Goal)
    ;   enter(Goal, Module, [], none)
    ).

% A compiled clause calls this for its goals after trace/0.
rest_of_clause(Module:Goal, Path, Place, Home:Head, Body) :-
    (   ( \+ standing(_) ; b_getval('$debug_caller', off) ) -> call(Module:Goal)
    ;   Home == system -> enter(Goal, Module, [], query)
    ;   copy_term_nat((Head :- Body), Stored),
        enter(Goal, Module, Path, clause(Home, Head, Body, origin(none, Place, none, Stored)))
    ).

enter(Goal, Module, Path, Within) :-
    b_getval('$debug_caller', Caller),
    (   Caller = crowded(Parent) -> true ; Parent = Caller ),
    (   compound(Parent) -> arg(2, Parent, Depth) ; Depth = 0 ),
    nb_getval('$debug_count', Count),
    First is Count + 1,
    '$mark'(Outside),
    from_root(root(First, Depth, Parent, _), Goal, Module, Path, Within, Open),
    b_setval('$debug_caller', Caller),
    (   Open == true -> true ; '$cut'(Outside) ).

from_root(Root, Goal, Module, Path, Within, Open) :-
    (   '$mark'(Mark),
        arg(4, Root, Mark),
        b_setval('$debug_caller', Root),
        ( compound(Within) -> Waking = late ; Waking = early ),
        called(Goal, Module, Path, scope(Root, Within, _, Waking), Open)
    ;   take_order(Order),
        (   Order == abort -> throw('$aborted') ; true ),
        arg(1, Root, First),
        Count is First - 1,
        nb_setval('$debug_count', Count),
        from_root(Root, Goal, Module, Path, Within, Open)
    ).

% As call/1.
called(Goal, Module, Path, Scope, Open) :-
    '$check_callable'(Goal),
    '$convert_body'(Goal, Body),
    condition(Body, Module, Path, Scope, Open).

body((First, Second), Module, Path, Scope, Open0, Open) :- !,
    body(First, Module, [1|Path], Scope, Open0, Open1),
    body(Second, Module, [2|Path], Scope, Open1, Open).
body((Left ; Right), Module, Path, Scope, Open0, Open) :- !,
    wake(Open0, Open1),
    branches(Left, Right, Module, [1|Path], [2|Path], Scope, Open1, Open).
body('|'(Left, Right), Module, Path, Scope, Open0, Open) :- !,
    body((Left ; Right), Module, Path, Scope, Open0, Open).
body((If -> Then), Module, Path, Scope, Open0, Open) :- !,
    wake(Open0, Open1),
    (   condition(If, Module, [1|Path], Scope, _) -> body(Then, Module, [2|Path], Scope, Open1, Open) ).
body((If *-> Then), Module, Path, Scope, Open0, Open) :- !,
    wake(Open0, Open1),
    condition(If, Module, [1|Path], Scope, Left),
    either(Left, Open1, Open2),
    body(Then, Module, [2|Path], Scope, Open2, Open).
body(true, _, _, _, Open, Open) :- !.
body(!, _, _, scope(_, _, Cut, _), _, false) :- !,
    wake(_, _),
    '$cut'(Cut).
body(Module:Goal, _, Path, Scope, Open0, Open) :- atom(Module), !,
    '$convert_body'(Goal, Body),
    body(Body, Module, [2|Path], Scope, Open0, Open).
body(Goal, Module, Path, scope(Parent, Within, _, Waking), Open0, Open) :-
    (   Waking == late, Goal = (_ = _) -> Open1 = Open0 ; wake(Open0, Open1) ),
    (   ( nb_getval('$debug_mode', off) ; is_switch(Goal), '$debug_callee'(Module, Goal, library) )
    ->  opaque(Module:Goal, Left)
    ;   next_invocation(Invocation),
        arg(2, Parent, Above),
        Depth is Above + 1,
        '$mark'(Outside),
        box(call, frame(Invocation, Depth, Parent, _, Module, Goal, site(Within, Path), _), Outside, Left)
    ),
    either(Left, Open1, Open).

branches((If -> Then), Else, Module, Left, Right, Scope, Open0, Open) :- !,
    (   condition(If, Module, [1|Left], Scope, _)
    ->  body(Then, Module, [2|Left], Scope, Open0, Open)
    ;   body(Else, Module, Right, Scope, Open0, Open)
    ).
branches((If *-> Then), Else, Module, Left, Right, Scope, Open0, Open) :- !,
    (   condition(If, Module, [1|Left], Scope, Remaining)
    *-> either(Remaining, Open0, Open1), body(Then, Module, [2|Left], Scope, Open1, Open)
    ;   body(Else, Module, Right, Scope, Open0, Open)
    ).
branches(Either, Or, Module, Left, Right, Scope, Open0, Open) :-
    (   body(Either, Module, Left, Scope, true, Open)
    ;   body(Or, Module, Right, Scope, Open0, Open)
    ).

% A body whose cuts are its own.
condition(Body, Module, Path, scope(Parent, Within, _, Waking), Open) :-
    '$mark'(Cut),
    body(Body, Module, Path, scope(Parent, Within, Cut, Waking), false, Open0),
    wake(Open0, Open).

unify(First, Second) :-
    '$debug_unify'(First, Second, New),
    (   New == [] -> true ; b_getval('$debug_woken', Old), append(New, Old, All), b_setval('$debug_woken', All) ).

wake(Open0, Open) :-
    b_getval('$debug_woken', Woken),
    (   Woken == [] -> Open = Open0
    ;   b_setval('$debug_woken', []), opaque('$wake'(Woken), Left), either(Left, Open0, Open)
    ).

either(New, Old, Open) :- ( New == true -> Open = true ; Open = Old ).

% The debugger's own predicates have no ports.
is_switch(trace).
is_switch(notrace).
is_switch(notrace(_)).
is_switch(debug).
is_switch(nodebug).
is_switch(debugging).
is_switch(spy(_)).
is_switch(nospy(_)).
is_switch(nospyall).
is_switch(leash(_)).
is_switch(visible(_)).
is_switch(set_breakpoint(_, _)).
is_switch(set_breakpoint(_, _, _)).
is_switch(remove_breakpoint(_, _)).

next_invocation(Invocation) :-
    nb_getval('$debug_count', Count),
    Invocation is Count + 1,
    nb_setval('$debug_count', Invocation),
    (   Invocation /\ 255 =:= 0, poller(Goal) -> \+ \+ ( b_setval('$debug_caller', off), Goal ) ; true ).

% box(+Start, +Frame, +Outside, -Open): Start is `call`, `fail` or succeed(Solution). Open is `none` after a
% goal that has no inside to go back into.
box(Start, Frame, Outside, Open) :-
    (   '$mark'(Mark),
        arg(4, Frame, Mark),
        pass(Start, Frame, Outside, Open)
    ;   (   take_order(Next) -> true ; Start \== fail, Next = fail ),
        (   Next == call -> arg(1, Frame, Invocation), nb_setval('$debug_count', Invocation) ; true ),
        box(Next, Frame, Outside, Open)
    ).

pass(call, Frame, Outside, Open) :-
    port(call, Frame),
    b_setval('$debug_caller', Frame),
    catch(run(Frame, Open), Ball, raised(Ball, Frame)),
    leave(Frame, Outside, Open).
pass(succeed(Solution), Frame, Outside, none) :-
    arg(6, Frame, Solution),
    leave(Frame, Outside, none).
pass(fail, Frame, _, _) :-
    port(fail, Frame),
    fail.

raised(Ball, Frame) :-
    (   ( Ball == '$aborted' ; Ball == '$interrupt' ) -> true ; port(exception(Ball), Frame) ),
    throw(Ball).

% A box that nobody sees and that has no alternative is not kept, or a long run would fill the stacks.
leave(Frame, Outside, Open) :-
    arg(3, Frame, Parent),
    b_setval('$debug_caller', Parent),
    nb_getval('$debug_mode', Mode),
    port(exit, Frame),
    (   ( Open == none ; Open == false, is_unseen(Mode, Frame) ) -> '$cut'(Outside)
    ;   true
    ;   port(redo, Frame), fail
    ).

run(Frame, Open) :-
    Frame = frame(_, Depth, _, _, Module, Goal, _, _),
    '$debug_callee'(Module, Goal, Callee),
    (   Callee == library -> library_goal(Goal, Module, Frame, Open)
    ;   Callee == tabled -> b_setval('$debug_caller', off), opaque(Module:Goal, Open)
    ;   Depth /\ 63 =:= 0, is_crowded
    ->  b_setval('$debug_caller', crowded(Frame)), opaque('$debug_pass'(Module, Goal), Open)
    ;   clauses(Callee, Frame, Open)
    ).

opaque(Goal, Open) :-
    '$mark'(Before),
    call(Goal),
    '$mark'(After),
    (   Before == After -> Open = none ; Open = true ).

% No call is a last call here, so a long recursion goes on as compiled code before it fills the stacks.
is_crowded :-
    \+ nb_getval('$debug_mode', creep),
    statistics(localused, Used),
    statistics(stack_limit, Limit),
    Used > Limit // 8,
    (   has_warned -> true
    ;   assertz(has_warned),
        print_message(warning, format('the calls go too deep to follow, so deeper ones stop only at spy points', []))
    ).

library_goal(First = Second, _, _, none) :- !,
    unify(First, Second).
library_goal(catch(Goal, Catcher, Recovery), Module, Frame, Open) :- !,
    Frame = frame(_, _, _, _, _, _, site(Within, Path), Stage),
    Scope = scope(Frame, Within, _, early),
    catch(called(Goal, Module, [1|Path], Scope, Open), Catcher,
          recover(Stage, Recovery, Module, [3|Path], Scope, Open)).
library_goal(Goal, Module, Frame, Open) :-
    compound(Goal),
    compound_name_arguments(Goal, call, [Closure|Extra]),
    extended(Closure, Extra, Extended),
    !,
    arg(7, Frame, site(Within, Path)),
    called(Extended, Module, [1|Path], scope(Frame, Within, _, early), Open).
library_goal(Goal, Module, _, Open) :-
    (   goal_arguments(Goal, Positions)
    ->  compound_name_arguments(Goal, Name, Arguments),
        foldl(followed_argument(Name, Module, Positions), Arguments, Followed, 1, _),
        compound_name_arguments(Call, Name, Followed)
    ;   Call = Goal
    ),
    opaque(Module:Call, Open).

recover(recovering, Goal, Module, Path, Scope, Open) :- called(Goal, Module, Path, Scope, Open).

extended(Closure, Extra, Goal) :-
    callable(Closure),
    (   Extra == [] -> Goal = Closure
    ;   Closure = Module:Inner -> atom(Module), Goal = Module:Extended, extended(Inner, Extra, Extended)
    ;   Closure =.. Given, append(Given, Extra, All), Goal =.. All
    ).

followed_argument(Name, Module, Positions, Argument, Followed, Position, Next) :-
    Next is Position + 1,
    (   memberchk(Position, Positions) -> followed(Argument, Name, Module, [Position], Followed)
    ;   Followed = Argument
    ).

% The stand-in has no variables but the goal's, so bagof/3 finds the same free ones.
followed(Goal, Name, Module, Steps, Followed) :-
    (   ( \+ callable(Goal) ; Goal = _:Inner, ( \+ callable(Inner) ; Inner = _^_ ; Inner = _:_ ) )
    ->  Followed = Goal
    ;   Goal = Bound^Inner
    ->  Followed = Bound^Rest, followed(Inner, Name, Module, [2|Steps], Rest)
    ;   Followed = '$debug_interpreter':argument(Goal, Module, Steps, Name)
    ).

% A built-in calls this in place of a goal argument. Those that take every solution need not see determinism.
argument(Goal, Module, Steps, Name) :-
    b_getval('$debug_caller', Frame),
    arg(7, Frame, site(Within, Outer)),
    append(Steps, Outer, Path),
    '$mark'(Outside),
    (   compound(Within), memberchk(Name, [\+, not, once, ignore, forall, findall]) -> Waking = late ; Waking = early ),
    called(Goal, Module, Path, scope(Frame, Within, _, Waking), Open),
    (   ( Open == true ; memberchk(Name, [findall, bagof, setof, aggregate_all, forall]) ) -> true
    ;   '$cut'(Outside)
    ).

clauses(program(Home, Call, Count), Frame, Open) :-
    '$mark'(Cut),
    candidate(Home, Call, Count, Origin, More),
    arg(4, Origin, Stored),
    copy_term(Stored, (Head :- Body)),
    Clause = clause(Home, Head, Body, Origin),
    arg(8, Frame, Clause),
    head(Call, Head, Body, Frame, More, Open0),
    body(Body, Home, [], scope(Frame, Clause, Cut, late), Open0, Open1),
    wake(Open1, Open).

head(Call, Head, Body, Frame, More, Open) :-
    port(ucall, Frame),
    Outcome = outcome(unmatched),
    (   unify(Call, Head),
        (   starts_by_unifying(Body) -> Open = More ; wake(More, Open) ),
        nb_setarg(1, Outcome, matched),
        (   port(uexit, Frame) ; port(uredo, Frame), fail )
    ;   (   arg(1, Outcome, matched) -> Why = undone ; Why = unifying(Call) ),
        port(ufail(Why), Frame),
        fail
    ).

starts_by_unifying(_ = _).
starts_by_unifying((First, Second)) :- ( First == true -> starts_by_unifying(Second) ; starts_by_unifying(First) ).

% Each clause in turn, and whether a later one may match. Only a large predicate whose heads nobody is
% watching goes by its indexes.
candidate(Home, Call, Count, Origin, More) :-
    (   Count > 32, \+ ( nb_getval('$debug_mode', creep), is_head_port(Port), is_visible(Port) )
    ->  outline(3, Call, Head),
        opaque(stored_clause(Home, Head, Origin), Left),
        either(Left, false, More)
    ;   functor(Call, Name, Arity),
        functor(Head, Name, Arity),
        findall(Found, stored_clause(Home, Head, Found), Origins),
        numbered_clause(Origins, 1, Call, Origin, More)
    ).

stored_clause(Home, Head, origin(Reference, Place, _, (Head :- Body))) :-
    clause(Home:Head, Body, Reference),
    '$debug_origin'(Reference, Place).

numbered_clause([First|Later], Number, Call, Origin, More) :-
    (   Origin = First,
        arg(3, Origin, Number),
        (   matches(Call, First), member(Other, Later), matches(Call, Other) -> More = true ; More = false )
    ;   Next is Number + 1,
        numbered_clause(Later, Next, Call, Origin, More)
    ).

matches(Call, origin(_, _, _, (Head :- _))) :- '$debug_mismatch'(Call, Head, 0).

% The top levels of a term, with new variables for the rest.
outline(Depth, Term, Outline) :-
    (   atomic(Term) -> Outline = Term
    ;   compound(Term), Depth > 0
    ->  compound_name_arguments(Term, Name, Arguments),
        Less is Depth - 1,
        maplist(outline(Less), Arguments, Outlines),
        compound_name_arguments(Outline, Name, Outlines)
    ;   true
    ).
