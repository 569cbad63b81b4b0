% The frames of the goals that are running under the debugger, and how a port looks to a user.
%
% A goal has frame(Invocation, Depth, Parent, Mark, Module, Goal, site(Within, Path), Clause). Within is the
% running clause that the goal is written in, `query`, or `none` if a library called it. Clause is the one
% being tried. Where compiled code enters the debugger there is root(FirstInvocation, Depth, Parent, Mark).
% Failing back to the choice point Mark starts either afresh.

:- module('$debug_frames', []).

:- export((
    ancestor/2, retry_point/3, goal_frame/3, levels/3, current_level/3, level_bindings/2, level_place/2,
    clause_depth/3, port_title/2, goal_text/2, goal_text/3, term_text/4, clause_text/2, head_text/2,
    port_note/3, port_text/3, mismatch/3, share_variables/2
)).

:- use_module(library(debugger/settings)).
:- use_module(library(debugger/source)).

% A frame and then each one above it, roots included.
ancestor(Frame, Ancestor) :-
    compound(Frame),
    (   Ancestor = Frame ; arg(3, Frame, Parent), ancestor(Parent, Ancestor) ).

% retry_point(+Frame, +Invocation, -Point): running Point again leads to an invocation that has been made.
retry_point(Frame, Invocation, Point) :-
    nb_getval('$debug_count', Count),
    Invocation =< Count,
    ancestor(Frame, Point),
    arg(1, Point, First),
    First =< Invocation,
    !.

goal_frame(Frame, Invocation, Found) :-
    Found = frame(Invocation, _, _, _, _, _, _, _),
    once(ancestor(Frame, Found)).

% levels(+Port, +Frame, -Levels): the running clauses, innermost first, each as level(Within, Path, Frame).
% At a head port the first is the clause being tried, at the path `head`.
levels(Port, Frame, Levels) :-
    (   is_head_port(Port) -> current_level(Port, Frame, Level), Levels = [Level|Sites] ; Levels = Sites ),
    site_levels(Frame, none, Sites).

site_levels(Frame, Last, Levels) :-
    (   compound(Frame)
    ->  arg(3, Frame, Parent),
        (   Frame = frame(_, _, _, _, _, _, site(Within, Path), _), Within \== none, \+ same_term(Within, Last)
        ->  Levels = [level(Within, Path, Frame)|More], site_levels(Parent, Within, More)
        ;   site_levels(Parent, Last, Levels)
        )
    ;   Levels = []
    ).

current_level(Port, Frame, Level) :-
    (   is_head_port(Port) -> arg(8, Frame, Clause), Level = level(Clause, head, Frame)
    ;   ancestor(Frame, Caller), Caller = frame(_, _, _, _, _, _, site(Within, Path), _), Within \== none
    ->  Level = level(Within, Path, Caller)
    ;   Level = level(query, [], Frame)
    ).

% The depth of the goals in the current clause.
clause_depth(Port, Frame, Depth) :-
    arg(2, Frame, Own),
    (   is_head_port(Port) -> Depth is Own + 1 ; Depth = Own ).

level_bindings(level(Within, _, _), Bindings) :- bindings(Within, Bindings).

bindings(Within, Bindings) :-
    (   subsumes_term(clause(_, _, _, _), Within) -> clause_bindings(Within, Bindings)
    ;   Within == query, nb_current('$variable_names', Names), is_list(Names) -> Bindings = Names
    ;   Bindings = []
    ).

level_place(level(Within, Path, _), Place) :- clause_place(Within, Path, Place).

% share_variables(+Names, +Bindings): gives the variables of a typed goal the values of the same names.
share_variables(Names, Bindings) :- maplist(share_variable(Bindings), Names).

share_variable(Bindings, Name = Variable) :- ignore(memberchk(Name = Variable, Bindings)).

% A variable has the name that the goal's own clause gives it, or else a name from further out, or from
% the clause being tried, that means nothing else here.
variable_names(Frame, Term, Names) :-
    term_variables(Term, Variables),
    scopes(Frame, 8, Outer),
    (   arg(8, Frame, Clause), nonvar(Clause) -> append(Outer, [Clause], Scopes) ; Scopes = Outer ),
    name_variables(Scopes, Variables, [], Names).

scopes(Frame, Count, Scopes) :-
    (   Count > 0, compound(Frame)
    ->  (   Frame = frame(_, _, _, _, _, _, site(Within, _), _) -> Scopes = [Within|More] ; Scopes = More ),
        arg(3, Frame, Parent), Fewer is Count - 1,
        scopes(Parent, Fewer, More)
    ;   Scopes = [query]
    ).

name_variables(Scopes, Variables, Taken, Names) :-
    (   Variables \== [], Scopes = [Scope|Outer]
    ->  bindings(Scope, Bindings),
        take_names(Bindings, Taken, Variables, Unnamed, Names, More),
        append(Bindings, Taken, AllTaken),
        name_variables(Outer, Unnamed, AllTaken, More)
    ;   Names = []
    ).

take_names([], _, Variables, Variables, Names, Names).
take_names([Name = Value|Bindings], Taken, Variables, Unnamed, Names, Rest) :-
    (   var(Value), \+ memberchk(Name = _, Taken), select(Variable, Variables, Others), Variable == Value
    ->  Names = [Name = Value|More], take_names(Bindings, Taken, Others, Unnamed, More, Rest)
    ;   take_names(Bindings, Taken, Variables, Unnamed, Names, Rest)
    ).

% term_text(+Term, +Names, +Options, -Text): the options come after, and so override, those of the flag.
term_text(Term, Names, Options, Text) :-
    current_prolog_flag(debugger_write_options, Usual),
    append(Usual, Options, All),
    user:format(string(Text), '~W', [Term, [variable_names(Names)|All]]).

goal_text(Frame, Text) :- goal_text(Frame, [], Text).

goal_text(Frame, Options, Text) :-
    Frame = frame(_, _, _, _, Module, Goal, _, _),
    (   '$debug_callee'(Module, Goal, program(Home, _, _)), Home \== user -> Shown = Home:Goal ; Shown = Goal ),
    variable_names(Frame, Goal, Names),
    term_text(Shown, Names, [module(Module)|Options], Text).

% A clause on one line.
clause_text(Clause, Text) :-
    written_clause(Clause, Written, Names),
    arg(1, Clause, Module),
    (   rule(Written, Head, Neck, Body)
    ->  term_text(Head, Names, [module(Module), priority(1199)], HeadText),
        goal_texts(Body, Names, [module(Module), priority(999)], 12, Texts),
        atomic_list_concat(Texts, ', ', BodyText),
        format(string(Text), '~w ~w ~w', [HeadText, Neck, BodyText])
    ;   term_text(Written, Names, [module(Module)], Text)
    ).

head_text(Clause, Text) :-
    written_clause(Clause, Written, Names),
    (   rule(Written, Head, _, _) -> true ; Head = Written ),
    arg(1, Clause, Module),
    term_text(Head, Names, [module(Module)], Text).

rule(Written, Head, Neck, Body) :- Written =.. [Neck, Head, Body], memberchk(Neck, [:-, -->, =>]).

goal_texts(Body, Names, Options, Room, [Text|Texts]) :-
    (   Room =:= 0 -> Text = '...', Texts = []
    ;   nonvar(Body), Body = (Goal, Rest)
    ->  term_text(Goal, Names, Options, Text), Less is Room - 1, goal_texts(Rest, Names, Options, Less, Texts)
    ;   term_text(Body, Names, Options, Text), Texts = []
    ).

port_title(call, 'Call').
port_title(exit, 'Exit').
port_title(redo, 'Redo').
port_title(fail, 'Fail').
port_title(exception(_), 'Exception').
port_title(ucall, 'UCall').
port_title(uexit, 'UExit').
port_title(uredo, 'URedo').
port_title(ufail(_), 'UFail').

% mismatch(+Port, +Frame, -Position): this argument is the first that the clause's head does not match.
mismatch(ufail(unifying(Call)), Frame, Position) :-
    arg(8, Frame, clause(_, Head, _, _)),
    '$debug_mismatch'(Call, Head, Position),
    Position > 0.

% port_note(+Port, +Frame, -Note): why a head has failed, or what a goal has raised.
port_note(ufail(Why), Frame, Note) :-
    (   mismatch(ufail(Why), Frame, Position) -> format(string(Note), 'argument ~d does not match', [Position])
    ;   Why == undone -> atom_string('the head matched, and its bindings are undone', Note)
    ;   atom_string('the head matches, but a goal that it woke failed', Note)
    ).
port_note(exception(Ball), _, Note) :-
    term_text(Ball, [], [], Text),
    format(string(Note), 'raised ~w', [Text]).

% The line of a trace, after its two numbers.
port_text(Port, Frame, Text) :-
    port_title(Port, Title),
    goal_text(Frame, Goal),
    (   is_head_port(Port) -> arg(8, Frame, Clause), clause_label(Clause, Label), Remarks = [Label|Notes]
    ;   Remarks = Notes
    ),
    (   port_note(Port, Frame, Note) -> Notes = [Note] ; Notes = [] ),
    atomic_list_concat([Goal|Remarks], '  % ', Line),
    format(string(Text), '~w: ~w', [Title, Line]).

clause_label(Clause, Label) :-
    Clause = clause(_, _, _, origin(_, Place, Number, _)),
    (   integer(Number) -> format(atom(Which), 'clause ~d', [Number]) ; Which = clause ),
    (   Place = File:Line -> '$short_path'(File, Path), format(atom(Where), ' at ~w:~d', [Path, Line])
    ;   Where = ', asserted'
    ),
    clause_text(Clause, Text),
    format(string(Label), '~w~w: ~w', [Which, Where, Text]).
