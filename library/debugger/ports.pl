% What happens at a port: whether the debugger stops there, who is asked, and how the answer is carried out.
% A port is call, exit, redo, fail, exception(Ball), ucall, uexit, uredo or ufail(Why).

:- module('$debug_ports', []).

:- export((port/2, is_unseen/2, take_order/1)).

:- use_module(library(debugger/settings)).
:- use_module(library(debugger/source)).
:- use_module(library(debugger/frames)).
:- use_module(library(debugger/console)).

% '$debug_order' tells a frame that has been failed back to how to go on. '$debug_raised' is the count of
% invocations at the last Exception port, by which the later ports of that exception are known.
:- nb_setval('$debug_order', none), nb_setval('$debug_raised', 0).

% It fails if the answer sends the run back to this frame or to one above it.
port(Port, Frame) :-
    nb_getval('$debug_mode', Mode),
    (   Mode \== off, ( Mode \= jump(_), event(Port, Frame, Reason) ; awaited(Mode, Port, Frame, Reason) )
    ->  set_mode(creep),
        findall(Command, ask(Port, Frame, Reason, Command), [Command]),
        obey(Command, Frame)
    ;   true
    ).

event(call, frame(_, _, _, _, Module, _, site(Clause, Path), _), breakpoint) :- breaks(Clause, Path, Module).
event(uexit, frame(_, _, _, _, _, _, _, Clause), breakpoint) :- arg(1, Clause, Module), breaks(Clause, head, Module).
event(exception(Ball), Frame, error) :-
    nb_getval('$debug_count', Count),
    \+ nb_getval('$debug_raised', Count),
    nb_setval('$debug_raised', Count),
    (   front_end(_) -> stops_on_errors ; '$terminal', is_visible(exception) ),
    \+ ( ancestor(Frame, frame(_, _, _, _, _, catch(_, Catcher, _), _, Stage)), var(Stage), \+ Catcher \= Ball ).

% A condition that raises an error stops the run, so that the mistake is seen.
breaks(Clause, Path, Module) :-
    Clause = clause(_, _, _, origin(_, File:First, _, _)),
    \+ \+ ( breakpoint(File, Later, _), Later >= First ),
    \+ \+ ( b_setval('$debug_caller', off),
            starts_line(Clause, Path, Line),
            breakpoint(File, Line, Condition-Names),
            (   Names == [] -> true ; clause_bindings(Clause, Bindings), share_variables(Names, Bindings) ),
            catch(Module:Condition, error(Formal, Context), print_message(warning, error(Formal, Context)))
          ).

awaited(creep, Port, _, step) :- is_visible(Port).
awaited(leap, Port, Frame, spy) :- is_spy_port(Port, Frame).
awaited(skip(Depth), Port, Frame, arrival) :-
    arg(2, Frame, Own),
    (   Own =:= Depth -> \+ is_head_port(Port) ; Own < Depth ),
    is_visible(Port).
awaited(jump(Invocation), call, Frame, arrival) :- arg(1, Frame, Own), Own >= Invocation.
awaited(find(Name, Arity), Port, Frame, arrival) :-
    arg(6, Frame, Goal),
    functor(Goal, Name, Own),
    \+ Own \= Arity,
    \+ is_head_port(Port),
    is_visible(Port).

is_spy_port(Port, frame(_, _, _, _, Module, Goal, _, _)) :-
    \+ is_head_port(Port),
    is_spied(Module, Goal),
    is_visible(Port).

% In this mode nobody sees the frame's ports.
is_unseen(off, _).
is_unseen(leap, Frame) :- \+ is_spy_port(exit, Frame).
is_unseen(skip(Depth), Frame) :- arg(2, Frame, Own), Own > Depth.

ask(Port, Frame, Reason, Command) :-
    b_setval('$debug_caller', off),
    (   front_end(Closure) -> once(call(Closure, Port, Frame, Reason, Command))
    ;   hook(Port, Frame, Action) -> ( var(Action) -> Command = creep ; hook_command(Action, Frame, Command) )
    ;   console(Port, Frame, Reason, Command)
    ).

hook(Port, Frame, Action) :-
    '$is_defined'(user:port_hook(_, _, _, _)),
    Frame = frame(Invocation, Depth, _, _, Module, Goal, _, _),
    functor(Port, Name, _),
    current_level(Port, Frame, Level),
    level_bindings(Level, Bindings),
    findall(Detail, detail(Port, Frame, Level, Detail), Details),
    All = [invocation(Invocation), depth(Depth), module(Module), variable_names(Bindings)|Details],
    user:port_hook(Name, Goal, All, Action).

detail(_, _, Level, Detail) :-
    level_place(Level, place(File, Line, _, _, _)),
    member(Detail, [file(File), line(Line)]).
detail(Port, frame(_, _, _, _, _, _, _, Clause), _, Detail) :-
    is_head_port(Port),
    arg(4, Clause, origin(_, _, Number, Stored)),
    (   Detail = clause(Stored) ; integer(Number), Detail = clause_number(Number) ).
detail(Port, Frame, _, argument(Position)) :- mismatch(Port, Frame, Position).
detail(exception(Ball), _, _, ball(Ball)).

hook_command(Action, Frame, Command) :-
    Frame = frame(Invocation, _, _, _, _, Goal, _, _),
    (   memberchk(Action, [creep, skip, leap, nodebug, abort]) -> Command = Action
    ;   memberchk(Action, [retry, fail]) -> Command =.. [Action, Invocation]
    ;   Action == succeed -> copy_term_nat(Goal, Solution), Command = succeed(Invocation, Solution)
    ;   Action = retry(Earlier), integer(Earlier), retry_point(Frame, Earlier, _) -> Command = Action
    ;   domain_error(port_hook_action, Action)
    ).

obey(creep, _).
obey(leap, _) :- resume(leap).
obey(skip, Frame) :- arg(2, Frame, Depth), resume(skip(Depth)).
obey(skip(Depth), _) :- resume(skip(Depth)).
obey(jump(Invocation), _) :- resume(jump(Invocation)).
obey(find(Name, Arity), _) :- resume(find(Name, Arity)).
obey(nodebug, _) :- switch_off.
obey(retry(Invocation), Frame) :-
    retry_point(Frame, Invocation, Point),
    resume(jump(Invocation)),
    order(Point, call).
obey(fail(Invocation), Frame) :- goal_frame(Frame, Invocation, Point), order(Point, fail).
obey(succeed(Invocation, Solution), Frame) :- goal_frame(Frame, Invocation, Point), order(Point, succeed(Solution)).
obey(abort, Frame) :- outermost(Frame, Root), order(Root, abort).

% A goal that was run at the port may have switched the debugger off.
resume(Mode) :- ( standing(_) -> set_mode(Mode) ; true ).

outermost(Frame, Root) :- arg(3, Frame, Parent), ( compound(Parent) -> outermost(Parent, Root) ; Root = Frame ).

% No catch/3 of the program can stop a cut and a failure, as it could an exception.
order(Point, Order) :-
    arg(4, Point, Mark),
    b_setval('$debug_caller', off),
    '$cut'(Mark),
    '$debug_abandon',
    nb_setval('$debug_order', Order),
    nb_setval('$debug_raised', 0),
    fail.

take_order(Order) :-
    nb_getval('$debug_order', Order),
    Order \== none,
    nb_setval('$debug_order', none).
