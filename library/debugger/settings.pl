% What the debugger is told to do: its mode, the ports that show and stop, spy points and breakpoints.
% The debugger's modules export by directive, which keeps their names out of the autoloader's index.
%
% The global '$debug_mode' is `off`, `creep`, `leap`, skip(Depth), jump(Invocation) or find(Name, Arity).
% '$debug_caller' is the frame of the running goal, `none`, or `off` while nothing is to be traced.

:- module('$debug_settings', []).

:- export((
    switch_on/1, switch_off/0, standing/1, set_mode/1, front_end/1, poller/1, stops_on_errors/0,
    is_visible/1, is_leashed/1, has_leash/0, is_head_port/1, choose_ports/2,
    spy_point/3, is_spied/2, predicate_patterns/2, add_spy_points/1, remove_spy_points/1,
    breakpoint/3, add_breakpoint/4, write_settings/1
)).

:- use_module(library(debugger/source)).

% standing(Mode): each query starts in this mode. There is none while the debugger is off.
% front_end(Closure): it takes the ports in place of the terminal.
% poller(Goal): it runs now and then while the program does.
% lacks(Port, Set): the port is not `visible`, or not `leashed`.
% spy_point(Name, Arity, Module): the last two may be unbound.
% breakpoint(File, Line, Condition): Condition is a goal and the names of its variables, as a pair.
:- dynamic((standing/1, front_end/1, poller/1, stops_on_errors/0, lacks/2, spy_point/3, breakpoint/3)).

:- nb_setval('$debug_mode', off), nb_setval('$debug_caller', none), nb_setval('$debug_count', 0).

:- create_prolog_flag(debugger_write_options,
       [quoted(true), portray(true), numbervars(true), max_depth(10)], [keep(true)]).

switch_on(Mode) :-
    (   retract(standing(_)) -> true ; nb_setval('$debug_count', 0), '$debug_watch'(true) ),
    assertz(standing(Mode)),
    set_mode(Mode).

switch_off :-
    (   retract(standing(_)) -> '$debug_watch'(false) ; true ),
    set_prolog_flag(debug, off),
    set_mode(off).

set_mode(Mode) :- nb_setval('$debug_mode', Mode).

is_visible(Port) :- functor(Port, Name, _), \+ lacks(Name, visible).

is_leashed(Port) :- functor(Port, Name, _), \+ lacks(Name, leashed).

has_leash :- group(all, Ports), member(Port, Ports), is_leashed(Port), !.

is_head_port(ucall).
is_head_port(uexit).
is_head_port(uredo).
is_head_port(ufail(_)).

group(all, [call, exit, redo, fail, exception, ucall, uexit, uredo, ufail]).
group(full, Ports) :- group(all, Ports).
group(unify, [ucall, uexit, uredo, ufail]).
group(tight, [call, redo, fail, exception]).
group(half, [call, redo]).
group(loose, [call]).
group(none, []).
group(off, []).

% choose_ports(+Set, +Choice): Set is `visible` or `leashed`. A name without a sign starts it afresh.
choose_ports(Set, Choice) :-
    (   subsumes_term([_|_], Choice) -> must_be(list, Choice), Items = Choice
    ;   Choice == [] -> Items = [none]
    ;   Items = [Choice]
    ),
    maplist(port_change, Items, Changes),
    (   memberchk(only-_, Changes) -> group(all, All), change_ports(Set, (-)-All) ; true ),
    maplist(change_ports(Set), Changes).

port_change(Item, Sign-Ports) :-
    (   nonvar(Item), Item =.. [Sign, Name], memberchk(Sign, [+, -, ?]) -> true ; Sign = only, Name = Item ),
    must_be(nonvar, Name),
    group(all, All),
    (   group(Name, Ports) -> true
    ;   memberchk(Name, All) -> Ports = [Name]
    ;   domain_error(debugger_port, Name)
    ).

change_ports(Set, Sign-Ports) :-
    (   Sign == (?) -> \+ ( member(Port, Ports), lacks(Port, Set) )
    ;   forall(member(Port, Ports),
               ( retractall(lacks(Port, Set)), ( Sign == (-) -> assertz(lacks(Port, Set)) ; true ) ))
    ).

is_spied(Module, Goal) :-
    functor(Goal, Name, Arity),
    spy_point(Name, Arity, Home),
    (   var(Home) -> true ; predicate_property(Module:Goal, implementation_module(Home)) ),
    !.

% predicate_patterns(+Predicates, -Patterns): each pattern is spy_point(Name, Arity, Module).
predicate_patterns(Predicates, Patterns) :-
    must_be(acyclic, Predicates),
    patterns(Predicates, _, Patterns, []).

patterns(Predicates, _) --> { var(Predicates), !, instantiation_error(Predicates) }.
patterns([], _) --> !.
patterns([First|Rest], Module) --> !, patterns(First, Module), patterns(Rest, Module).
patterns(Module:Predicates, _) --> !, { must_be(atom, Module) }, patterns(Predicates, Module).
patterns(Name//Arity, Module) --> !,
    { must_be(nonneg, Arity), Full is Arity + 2 },
    patterns(Name/Full, Module).
patterns(Name/Arity, Module) --> !,
    { must_be(atom, Name), ( var(Arity) -> true ; must_be(nonneg, Arity) ) },
    [spy_point(Name, Arity, Module)].
patterns(Name, Module) --> { atom(Name) }, !, [spy_point(Name, _, Module)].
patterns(Other, _) --> { type_error(predicate_indicator, Other) }.

add_spy_points(Patterns) :-
    remove_spy_points(Patterns),
    maplist(assertz, Patterns).

remove_spy_points(Patterns) :- maplist(retractall, Patterns).

% add_breakpoint(+File, +Line, +Condition, -Actual): Actual is the first line from Line on with a head or goal.
add_breakpoint(File, Line, Condition, Actual) :-
    (   breakable_line(File, Line, Actual)
    ->  retractall(breakpoint(File, Actual, _)),
        assertz(breakpoint(File, Actual, Condition))
    ;   '$short_path'(File, Path),
        throw(error(existence_error(source_line, Path:Line),
                    context(set_breakpoint/3, 'no clause has a head or a goal on it or after it')))
    ).

write_settings(Stream) :-
    (   standing(creep) -> State = tracing ; standing(leap) -> State = on ; State = off ),
    format(Stream, '% The debugger is ~w.~n', [State]),
    group(all, All),
    forall(( member(Set, [visible, leashed]), findall(Port, ( member(Port, All), \+ lacks(Port, Set) ), Ports) ),
           format(Stream, '% Ports that are ~w: ~w~n', [Set, Ports])),
    forall(spy_point(Name, Arity, Module),
           (   ( var(Arity) -> Plain = Name ; Plain = Name/Arity ),
               ( var(Module) -> Shown = Plain ; Shown = Module:Plain ),
               format(Stream, '% Spy point on ~q~n', [Shown])
           )),
    forall(( breakpoint(File, Line, Goal-Names), '$short_path'(File, Path) ),
           (   Goal == true -> format(Stream, '% Breakpoint at ~w:~d~n', [Path, Line])
           ;   format(Stream, '% Breakpoint at ~w:~d if ~W~n',
                      [Path, Line, Goal, [quoted(true), variable_names(Names)]])
           )).
