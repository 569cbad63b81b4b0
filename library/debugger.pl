% The debugger's switches. It shows the ports of each goal, and those of each clause head that is tried.

:- module('$debugger', [
    trace/0, notrace/0, notrace/1, tracing/0, debug/0, nodebug/0, debugging/0, spy/1, nospy/1, nospyall/0,
    leash/1, visible/1, set_breakpoint/2, set_breakpoint/3, remove_breakpoint/2, '$debug_rest'/5
]).

:- use_module(library(debugger/settings)).
:- use_module(library(debugger/source)).
:- use_module(library(debugger/interpreter)).

:- meta_predicate(notrace(0)).

%! trace
%  Shows every visible port from here on, and stops at the leashed ones.
trace :- switch_on(creep).

%! notrace
%  Stops tracing. The debugger stays on if debug/0, a spy point or a breakpoint has asked for it.
notrace :-
    (   \+ standing(_) -> true
    ;   ( current_prolog_flag(debug, on) ; spy_point(_, _, _) ; breakpoint(_, _, _) ; front_end(_) )
    ->  switch_on(leap)
    ;   switch_off
    ).

%! notrace(:Goal)
%  As once/1, and the debugger sees nothing of Goal.
notrace(Goal) :-
    b_getval('$debug_caller', Caller),
    b_setval('$debug_caller', off),
    once(Goal),
    b_setval('$debug_caller', Caller).

%! tracing
%  The debugger is going from port to port.
tracing :- nb_getval('$debug_mode', creep).

%! debug
%  Switches the debugger on. It shows nothing until it meets a spy point or a breakpoint.
debug :-
    set_prolog_flag(debug, on),
    watch.

watch :- ( standing(_) -> true ; switch_on(leap) ).

%! nodebug
%  Switches the debugger off, so that code runs at full speed. Spy points and breakpoints are kept.
nodebug :- switch_off.

%! debugging
%  Prints the state of the debugger, its spy points and its breakpoints.
debugging :- write_settings(user_output).

%! spy(+Predicates)
%  Switches the debugger on, and makes it stop at the ports of Predicates: `Name/Arity`, `Name//Arity`,
%  `Name`, `Module:Predicates` or a list of these.
spy(Predicates) :-
    predicate_patterns(Predicates, Patterns),
    add_spy_points(Patterns),
    forall(( member(spy_point(Name, Arity, Module), Patterns), \+ is_defined(Module, Name, Arity) ),
           (   ( var(Arity) -> Shown = Name ; Shown = Name/Arity ),
               print_message(warning, format('the spy point on ~q is set, but it is not defined yet', [Shown]))
           )),
    watch.

is_defined(Module, Name, Arity) :-
    (   current_predicate(Module:Name/Arity)
    ;   between(0, 12, Arity), functor(Head, Name, Arity), predicate_property(user:Head, defined)
    ).

%! nospy(+Predicates)
%  Removes the spy points of Predicates, which are named as for spy/1.
nospy(Predicates) :-
    predicate_patterns(Predicates, Patterns),
    remove_spy_points(Patterns).

%! nospyall
%  Removes every spy point.
nospyall :- retractall(spy_point(_, _, _)).

%! leash(+Ports)
%  Chooses the ports at which the debugger waits for a command. Ports is `+Name`, `-Name`, `Name` for just
%  those, `?(Name)` to ask, or a list. A name is that of a port, such as call or ufail, or all, unify,
%  tight, half, loose or none.
leash(Ports) :- choose_ports(leashed, Ports).

%! visible(+Ports)
%  Chooses the ports that the debugger shows. Ports is as for leash/1.
visible(Ports) :- choose_ports(visible, Ports).

%! set_breakpoint(+File, +Line)
%! set_breakpoint(+File, +Line, +Condition)
%  Switches the debugger on, and makes it stop at the first head or goal on Line or after it, whenever
%  Condition holds. Condition is a text such as 'N > 3', whose variables are those of the clause; in a query
%  it may be the goal itself.
set_breakpoint(File, Line) :- set_breakpoint(File, Line, true).

set_breakpoint(Spec, Line, Condition) :-
    source_path(Spec, File),
    must_be(positive_integer, Line),
    must_be(nonvar, Condition),
    (   compound(Condition), \+ is_list(Condition)
    ->  ( nb_current('$variable_names', Given) -> true ; Given = [] ),
        include(is_named_variable, Given, Names),
        Goal = Condition
    ;   text_goal(Condition, user, Goal, Names)
    ),
    add_breakpoint(File, Line, Goal-Names, Actual),
    (   Actual =:= Line -> true
    ;   print_message(informational, format('The breakpoint is on line ~d, the next with a head or goal.', [Actual]))
    ),
    watch.

is_named_variable(_ = Value) :- var(Value).

%! remove_breakpoint(?File, ?Line)
%  Removes the breakpoints on Line of File. Either may be unbound, for all.
remove_breakpoint(Spec, Line) :-
    (   var(Spec) -> true ; source_path(Spec, File) ),
    (   var(Line) -> true
    ;   must_be(positive_integer, Line),
        ( nonvar(File), \+ breakpoint(File, Line, _), breakable_line(File, Line, Actual) -> true ; Actual = Line )
    ),
    retractall(breakpoint(File, Actual, _)).

% A loaded file may be named without its folder.
source_path(Spec, File) :-
    (   '$source_path'(Spec, File) -> true
    ;   source_file(File), file_base_name(File, Base), ( Base == Spec ; file_name_extension(Spec, pl, Base) )
    ->  true
    ;   existence_error(source_sink, Spec)
    ).

'$debug_rest'(Goal, Path, Place, Head, Body) :- rest_of_clause(Goal, Path, Place, Head, Body).
