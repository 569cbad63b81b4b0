% `ronri trace`: records the ports of a goal, and writes them into a page that draws them as boxes.

:- module('$debug_page', ['$trace_command'/4]).

:- use_module(library(debugger)).
:- use_module(library(debugger/settings)).
:- use_module(library(debugger/source)).
:- use_module(library(debugger/frames)).

% passed(Json) for each port so far, shown(File, Number) for each file that they mention, and
% pending(Run) until the page has been written.
:- dynamic((passed/1, shown/2, pending/1)).

% The most characters of a term, and the most bytes of a source file, that the page holds.
longest_text(300).
longest_source(2000000).

'$trace_command'(Files, Text, Output, Limit) :-
    catch(trace_command(Files, Text, Output, Limit), Ball, '$stopped'(Ball)).

trace_command(Files, Text, Output, Limit) :-
    '$load_program'(Files),
    '$must'('$goal_from_text'(Text, Goal), 2),
    '$must'('$check_output_file'(Output), 2),
    assertz(pending(run(Text, Output, Limit))),
    at_halt(write_page('halted the process')),
    nb_setval('$debug_recorded', 0),
    assertz(front_end('$debug_page':record(Limit))),
    visible(all),
    (   catch(( switch_on(creep), '$enter'(user:Goal) ), Ball, true) -> nodebug, outcome(Ball, Limit, Outcome)
    ;   Outcome = failed
    ),
    '$must'('$debug_page':write_page(Outcome), 2),
    (   Ball == '$interrupt' -> halt(130) ; halt(0) ).

outcome(Ball, Limit, Outcome) :-
    (   var(Ball) -> Outcome = succeeded
    ;   is_cut(Limit) -> format(atom(Outcome), 'was stopped at the limit of ~D ports', [Limit])
    ;   Ball == '$interrupt' -> Outcome = 'was interrupted'
    ;   term_text(Ball, [], [], Text), format(atom(Outcome), 'raised ~w', [Text])
    ).

is_cut(Limit) :- nb_getval('$debug_recorded', Count), Count > Limit.

record(Limit, Port, Frame, _, Command) :-
    nb_getval('$debug_recorded', Before),
    Count is Before + 1,
    nb_setval('$debug_recorded', Count),
    (   Count > Limit -> Command = abort
    ;   findall(Field, field(Port, Frame, Field), Fields), assertz(passed(json(Fields))), Command = creep
    ).

field(Port, _, port = Title) :- port_title(Port, Title).
field(_, Frame, invocation = Invocation) :- arg(1, Frame, Invocation).
field(_, Frame, depth = Depth) :- arg(2, Frame, Depth).
field(_, Frame, goal = Short) :- goal_text(Frame, Text), shortened(Text, Short).
field(call, Frame, caller = Invocation) :-
    arg(3, Frame, Parent),
    once(ancestor(Parent, frame(Invocation, _, _, _, _, _, _, _))).
field(ucall, Frame, Field) :-
    arg(8, Frame, Clause),
    (   clause_text(Clause, Text), shortened(Text, Short), Field = (clause = Short)
    ;   head_text(Clause, Text), shortened(Text, Short), Field = (head = Short)
    ;   arg(4, Clause, origin(_, _, Number, _)), integer(Number), Field = (number = Number)
    ).
field(Port, Frame, note = Short) :- once(port_note(Port, Frame, Note)), shortened(Note, Short).
field(Port, Frame, Field) :-
    current_level(Port, Frame, Level),
    (   level_place(Level, place(File, Line, Column, EndLine, EndColumn)),
        file_number(File, Number),
        Field = (place = [Number, Line, Column, EndLine, EndColumn])
    ;   level_bindings(Level, Bindings),
        findall([Name, Short],
                ( limit(40, member(Name = Value, Bindings)),
                  term_text(Value, Bindings, [priority(699)], Text), shortened(Text, Short)
                ), Variables),
        Field = (variables = Variables)
    ).

shortened(Text, Short) :-
    longest_text(Longest),
    (   sub_string(Text, 0, Longest, After, Start), After > 0 -> string_concat(Start, '...', Short) ; Short = Text ).

file_number(File, Number) :-
    (   shown(File, Known) -> Number = Known
    ;   aggregate_all(count, shown(_, _), Number), assertz(shown(File, Number))
    ).

write_page(Outcome) :-
    retract(pending(run(Text, Output, Limit))),
    !,
    nodebug,
    findall(Port, passed(Port), Ports),
    findall(Source, source(Source), Sources),
    (   is_cut(Limit) -> Cut = true ; Cut = false ),
    atom_string(Text, Goal),
    Trace = json([goal = Goal, outcome = Outcome, limit = Limit, cut = @(Cut), sources = Sources, ports = Ports]),
    atom_json_term(Json, Trace, [as(string), width(0)]),
    '$trace_page'(Json, Page),
    '$write_output_file'(Output, Page),
    length(Ports, Count),
    print_message(informational, format('Wrote ~D ports to ~w. The goal ~w.', [Count, Output, Outcome])).
write_page(_).

source(json([name = Name, text = Text])) :-
    shown(File, _),
    '$short_path'(File, Name),
    longest_source(Longest),
    (   '$source_text'(File, 1, Longest, Text) -> true ; Text = '' ).
