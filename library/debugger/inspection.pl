% What an editor may ask about a stopped program: its stack, its variables and the value of an expression.
%
% A stack frame is a running clause, numbered from 1 at the top. Nothing holds on to a term between
% requests, so a reference stands for the route to one: the frame, a scope, and the steps into it.

:- module('$debug_inspection', []).

:- export((inspect/4, forget_references/0, set_line_base/2, editor_line/2, own_line/2, stack_level/3)).

:- use_module(library(debugger/source)).
:- use_module(library(debugger/frames)).
:- use_module(library(debugger/protocol)).

% route(Reference, Frame, Steps), with the last step first. base(Line, Column): where the editor counts from.
:- dynamic((route/3, base/2)).

base(1, 1).

% The most parts of one term that are listed. The rest of a list is one more part.
most_parts(100).

set_line_base(Line, Column) :- retractall(base(_, _)), assertz(base(Line, Column)).

editor_line(Line, Shown) :- base(Base, _), Shown is Line - 1 + Base.

own_line(Shown, Line) :- base(Base, _), Line is Shown + 1 - Base.

% The protocol counts in UTF-16, where a character beyond the basic plane takes two units.
editor_column(File, Line, Column, Shown) :-
    Before is Column - 1, Bytes is 4 * Before,
    (   '$source_text'(File, Line, Bytes, Text), sub_string(Text, 0, Before, _, Start)
    ->  string_codes(Start, Codes), aggregate_all(count, ( member(Code, Codes), Code > 0xffff ), Pairs)
    ;   Pairs = 0
    ),
    base(_, Base), Shown is Before + Pairs + Base.

forget_references :- retractall(route(_, _, _)).

% inspect(+Command, +Arguments, +Stop, -Body): Stop is stop(Port, Frame, Levels), or `none` while it runs.
inspect(stackTrace, Arguments, Stop, [stackFrames = Frames, totalFrames = Total]) :-
    (   Stop = stop(_, _, Levels) -> true ; Levels = [] ),
    length(Levels, Total),
    argument(Arguments, startFrame, Start, 0),
    argument(Arguments, levels, Wanted, 0),
    (   Wanted > 0 -> Count = Wanted ; Count = Total ),
    findall(json(Fields),
            limit(Count, ( nth1(Id, Levels, Level), Id > Start, stack_frame(Id, Level, Fields) )), Frames).
inspect(scopes, Arguments, _, [scopes = Scopes]) :-
    argument(Arguments, frameId, Id),
    findall(json([name = Name, variablesReference = Reference, expensive = @(false)]),
            ( member(Name-Scope, ['Variables'-variables, 'Goal'-goal]), reference(Id, [Scope], Reference) ),
            Scopes).
inspect(variables, Arguments, Stop, [variables = Variables]) :-
    argument(Arguments, variablesReference, Reference),
    (   integer(Reference), route(Reference, Id, Steps) -> true ; existence_error(variables_reference, Reference) ),
    stack_level(Stop, Id, Level),
    level_bindings(Level, Bindings),
    parts_at(Steps, Id, Stop, Level, Parts),
    findall(json([name = Name, value = Text, variablesReference = Inner]),
            (   nth1(Position, Parts, Label = Value),
                format(string(Name), '~w', [Label]),
                shown_value(Value, Bindings, Id, [Position|Steps], Text, Inner)
            ), Variables).
inspect(evaluate, Arguments, Stop, [result = Result, variablesReference = Reference]) :-
    argument(Arguments, expression, Text),
    argument(Arguments, frameId, Id, global),
    (   ( Stop == none ; Id == global ) -> Bindings = [], Module = user
    ;   stack_level(Stop, Id, Level), level_bindings(Level, Bindings), level_module(Level, Module)
    ),
    Module:atom_to_term(Text, Term, Names),
    (   var(Term), Names = [Name = _]
    ->  ( nth1(Position, Bindings, Name = Value) -> true ; existence_error(variable, Name) ),
        shown_value(Value, Bindings, Id, [Position, variables], Result, Reference)
    ;   argument(Arguments, context, Context, repl),
        share_variables(Names, Bindings),
        evaluate(Context, Module, Term, Names, Result),
        Reference = 0
    ).
inspect(exceptionInfo, _, Stop, [exceptionId = Text, description = Message, breakMode = unhandled]) :-
    (   Stop = stop(exception(Ball), _, _) -> true ; existence_error(exception, current) ),
    term_text(Ball, [], [], Text),
    (   Ball = error(_, _) -> message_to_codes(Ball, _, Codes), string_codes(Message, Codes) ; Message = Text ).

stack_level(Stop, Id, Level) :-
    (   Stop = stop(_, _, Levels), integer(Id), Id > 0, nth1(Id, Levels, Found) -> Level = Found
    ;   existence_error(stack_frame, Id)
    ).

level_module(level(Within, _, _), Module) :- ( Within = clause(Home, _, _, _) -> Module = Home ; Module = user ).

stack_frame(Id, Level, [id = Id, name = Name|Where]) :-
    (   Level = level(clause(_, Head, _, _), _, _)
    ->  level_bindings(Level, Bindings), term_text(Head, Bindings, [], Name)
    ;   Level = level(_, _, Frame), goal_text(Frame, Goal), string_concat('?- ', Goal, Name)
    ),
    (   level_place(Level, place(File, Line0, Column0, EndLine0, EndColumn0))
    ->  file_base_name(File, Base),
        maplist(editor_line, [Line0, EndLine0], [Line, EndLine]),
        maplist(editor_column(File), [Line0, EndLine0], [Column0, EndColumn0], [Column, EndColumn]),
        Where = [ source = json([name = Base, path = File]),
                  line = Line, column = Column, endLine = EndLine, endColumn = EndColumn
                ]
    ;   Where = [line = 0, column = 0, presentationHint = subtle]
    ).

reference(Id, Steps, Reference) :-
    (   route(Known, Id, Steps) -> Reference = Known
    ;   predicate_property(route(_, _, _), number_of_clauses(Count)),
        Reference is Count + 1,
        assertz(route(Reference, Id, Steps))
    ).

shown_value(Value, Bindings, Id, Steps, Text, Reference) :-
    (   attvar(Value)
    ->  copy_term(Value-Bindings, Copy-Names, Goals), term_text(Copy:Goals, Names, [], Text)
    ;   term_text(Value, Bindings, [], Text)
    ),
    (   compound(Value) -> reference(Id, Steps, Reference) ; Reference = 0 ).

% Parts is a list of Label = Term.
parts_at([variables], _, _, Level, Parts) :- !, level_bindings(Level, Parts).
parts_at([goal], Id, stop(Port, Stopped, _), level(_, _, Frame), Parts) :- !,
    Frame = frame(Invocation, Depth, _, _, _, Goal, _, _),
    (   Id =:= 1
    ->  port_title(Port, Title), downcase_atom(Title, Name),
        ( port_note(Port, Stopped, Note) -> Notes = [note = Note] ; Notes = [] ),
        Own = [port = Name|Notes]
    ;   Own = []
    ),
    Parts = [goal = Goal, invocation = Invocation, depth = Depth|Own].
parts_at([Position|Steps], Id, Stop, Level, Parts) :-
    parts_at(Steps, Id, Stop, Level, Outer),
    nth1(Position, Outer, _ = Term),
    most_parts(Most),
    (   Term = [_|_] -> elements(Term, 1, Most, Parts)
    ;   compound_name_arguments(Term, _, Arguments), foldl(numbered, Arguments, Parts, 1, _)
    ).

numbered(Term, Number = Term, Number, Next) :- Next is Number + 1.

elements(List, Number, Most, Parts) :-
    (   List == [] -> Parts = []
    ;   nonvar(List), List = [First|Rest], Number =< Most
    ->  Parts = [Number = First|More], Next is Number + 1, elements(Rest, Next, Most, More)
    ;   Parts = [rest = List]
    ).

% Pointing at a word must not run it. An expression that is no predicate of the program is arithmetic.
evaluate(Context, Module, Term, Names, Result) :-
    (   Context == hover -> permission_error(run, hovered_goal, Term)
    ;   ( \+ callable(Term) ; Term \= _:_, \+ predicate_property(Module:Term, defined) ; Term = _/_ ),
        catch(Value is Term, error(type_error(evaluable, _), _), fail)
    ->  term_text(Value, [], [], Result)
    ;   include(is_unbound, Names, Asked),
        (   call(Module:Term) -> answer(Asked, Result) ; Result = false )
    ).

is_unbound(_ = Value) :- var(Value).

answer(Asked, Result) :-
    exclude(is_unbound, Asked, Bound),
    findall(Text, ( member(Name = Value, Bound), term_text(Value, Asked, [priority(699)], Shown),
                    format(string(Text), '~w = ~w', [Name, Shown]) ), Texts),
    (   Texts == [] -> Result = true ; atomic_list_concat(Texts, ', ', Result) ).
