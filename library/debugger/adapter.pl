% `ronri dap`: the debugger's front end for an editor. It serves requests before the program starts, at
% each stop, now and then while the program runs, and after it has ended.

:- module('$debug_adapter', ['$dap_command'/0, '$dap_finish'/1]).

:- use_module(library(debugger)).
:- use_module(library(debugger/settings)).
:- use_module(library(debugger/source)).
:- use_module(library(debugger/frames)).
:- use_module(library(debugger/protocol)).
:- use_module(library(debugger/inspection)).

% launch(File, Arguments) and `configured`: the program starts once both have come.
% next_stop(Reason): why the program will stop next, if not for a step or a breakpoint.
:- dynamic((launch/2, configured/0, next_stop/1, disconnected/0)).

'$dap_command' :-
    open_connection,
    assertz(stops_on_errors),
    repeat,
    serve(none, _),
    configured,
    launch(File, Arguments),
    !,
    catch(run(File, Arguments), Ball, '$stopped'(Ball)).

% The debugger is on while the file loads, since a directive may be what runs the program.
run(File, Arguments) :-
    assertz(front_end('$debug_adapter':stop)),
    (   argument(Arguments, noDebug, @(true), @(false)) -> true
    ;   assertz(poller('$debug_adapter':poll)),
        choose_steps(line),
        (   argument(Arguments, stopOnEntry, @(true), @(false)) -> assertz(next_stop(entry)), switch_on(creep)
        ;   switch_on(leap)
        )
    ),
    '$load_program'([File]),
    (   argument(Arguments, goal, Text, []), Text \== [] -> '$run_texts'([Text]), halt(0)
    ;   system:'$main_goal'(Main) -> '$run_goal'(Main, none, Status), halt(Status)
    ;   has_initialization(File) -> halt(0)
    ;   current_predicate(user:main/0) -> '$run_texts'([main]), halt(0)
    ;   print_message(error, format('there is nothing to run: define main/0, or give the launch a "goal"', [])),
        halt(1)
    ).

% Loading such a file has run the program already.
has_initialization(File) :-
    file_term(File, (:- Directive), _, _),
    ( subsumes_term(initialization(_), Directive) ; Directive == main ),
    !.

'$dap_finish'(Status) :-
    (   disconnected -> true
    ;   switch_off,
        send_event(exited, [exitCode = Status]),
        send_event(terminated, []),
        repeat, serve(none, _), fail
    ).

% serve(+Stop, -Command): answers one request. Command is bound if the program is to go on.
serve(Stop, Command) :- receive(true, Request), answer(Request, Stop, Command).

poll :- ( receive(false, Request) -> answer(Request, none, _), poll ; true ).

answer(end_of_file, _, _) :- !, leave.
answer(Request, Stop, Command) :-
    Request = request(_, Name, Arguments),
    (   catch(once(request(Name, Arguments, Stop, Body, Then)), Ball, true)
    ->  (   var(Ball) -> respond(Request, Body), afterwards(Then, Command)
        ;   error_text(Ball, Message), refuse(Request, Message)
        )
    ;   format(string(Message), 'the request ~w is not supported now, or not with these arguments', [Name]),
        refuse(Request, Message)
    ).

error_text(Ball, Text) :-
    (   Ball = error(_, _) -> message_to_codes(Ball, _, Codes), string_codes(Text, Codes)
    ;   term_text(Ball, [], [], Shown), string_concat('uncaught exception: ', Shown, Text)
    ).

afterwards(stay, _).
afterwards(event(Event), _) :- send_event(Event, []).
afterwards(go(Command), Command).
afterwards(leave, _) :- leave.

leave :- assertz(disconnected), halt(0).

request(initialize, Arguments, _, Capabilities, event(initialized)) :-
    argument(Arguments, pathFormat, Format, path),
    (   Format == path -> true ; domain_error(path_format, Format) ),
    (   argument(Arguments, linesStartAt1, @(false), @(true)) -> Line = 0 ; Line = 1 ),
    (   argument(Arguments, columnsStartAt1, @(false), @(true)) -> Column = 0 ; Column = 1 ),
    set_line_base(Line, Column),
    findall(Name = @(true), capability(Name), Supported),
    Filter = json([filter = uncaught, label = 'Uncaught exceptions', default = @(true)]),
    Capabilities = [exceptionBreakpointFilters = [Filter]|Supported].
request(launch, Arguments, none, [], stay) :-
    \+ launch(_, _),
    argument(Arguments, program, Program),
    (   argument(Arguments, cwd, Folder, []), Folder \== [] -> working_directory(_, Folder) ; true ),
    (   '$source_path'(Program, File) -> true ; existence_error(source_sink, Program) ),
    argument(Arguments, args, Words, []),
    must_be(list(atom), Words),
    set_prolog_flag(argv, Words),
    assertz(launch(File, Arguments)).
request(configurationDone, _, _, [], stay) :- assertz(configured).
request(setBreakpoints, Arguments, _, [breakpoints = Results], stay) :-
    argument(Arguments, source, json(Source)),
    argument(Source, path, Path),
    argument(Arguments, lines, Lines, []),
    findall(json([line = Line]), member(Line, Lines), Plain),
    argument(Arguments, breakpoints, Wanted, Plain),
    must_be(list, Wanted),
    absolute_file_name(Path, File),
    retractall(breakpoint(File, _, _)),
    maplist(line_breakpoint(File), Wanted, Results).
request(setFunctionBreakpoints, Arguments, _, [breakpoints = Results], stay) :-
    argument(Arguments, breakpoints, Wanted),
    must_be(list, Wanted),
    nospyall,
    maplist(predicate_breakpoint, Wanted, Results).
request(setExceptionBreakpoints, Arguments, _, [], stay) :-
    argument(Arguments, filters, Filters, []),
    retractall(stops_on_errors),
    (   memberchk(uncaught, Filters) -> assertz(stops_on_errors) ; true ).
request(threads, _, _, [threads = [json([id = 1, name = main])]], stay).
request(continue, _, stop(_, _, _), [allThreadsContinued = @(true)], go(leap)).
request(stepIn, Arguments, stop(_, _, _), [], go(creep)) :- choose_steps_of(Arguments).
request(next, Arguments, stop(Port, Frame, _), [], go(skip(Depth))) :-
    choose_steps_of(Arguments),
    clause_depth(Port, Frame, Depth).
request(stepOut, Arguments, stop(Port, Frame, _), [], go(skip(Outer))) :-
    choose_steps_of(Arguments),
    clause_depth(Port, Frame, Depth),
    Outer is Depth - 1.
request(restartFrame, Arguments, Stop, [], go(retry(Invocation))) :-
    argument(Arguments, frameId, Id),
    stack_level(Stop, Id, level(Within, _, Frame)),
    (   ancestor(Frame, frame(Invocation, _, _, _, _, _, _, Clause)), same_term(Clause, Within) -> true
    ;   arg(1, Frame, Invocation)
    ),
    assertz(next_stop(restart)).
request(pause, _, Stop, [], stay) :-
    (   Stop == none, standing(_) -> assertz(next_stop(pause)), set_mode(creep) ; true ).
request(disconnect, _, _, [], leave).
request(Name, Arguments, Stop, Body, stay) :-
    findall(Found, once(inspect(Name, Arguments, Stop, Found)), [Body]).

capability(supportsConfigurationDoneRequest).
capability(supportsConditionalBreakpoints).
capability(supportsFunctionBreakpoints).
capability(supportsEvaluateForHovers).
capability(supportsExceptionInfoRequest).
capability(supportsRestartFrame).
capability(supportsSteppingGranularity).
capability(supportsDelayedStackTraceLoading).

choose_steps_of(Arguments) :- argument(Arguments, granularity, Granularity, line), choose_steps(Granularity).

% A step passes over the ports that only repeat where the last one was.
choose_steps(Granularity) :- ( Granularity == instruction -> visible(all) ; visible([all, -exit, -ucall, -uredo]) ).

line_breakpoint(File, json(Fields), Result) :-
    verified(( argument(Fields, line, Shown),
               own_line(Shown, Line),
               argument(Fields, condition, Condition, ''),
               ( Condition == '' -> Goal-Names = true-[] ; text_goal(Condition, user, Goal, Names) ),
               ( exists_file(File) -> true ; existence_error(source_sink, File) ),
               add_breakpoint(File, Line, Goal-Names, Actual),
               editor_line(Actual, Moved)
             ), [line = Moved], Result).

predicate_breakpoint(json(Fields), Result) :-
    verified(( argument(Fields, name, Text),
               argument(Fields, condition, Condition, ''),
               (   Condition == '' -> true
               ;   throw(error(domain_error(no_condition, Condition), context(_, 'set the breakpoint on a line')))
               ),
               user:atom_to_term(Text, Predicates, _),
               predicate_patterns(Predicates, Patterns),
               add_spy_points(Patterns)
             ), [], Result).

verified(Goal, Fields, json(Result)) :-
    catch(( Goal, Result = [verified = @(true)|Fields] ), error(Formal, Context),
          ( error_text(error(Formal, Context), Message), Result = [verified = @(false), message = Message] )).

% The debugger calls this at a port. The entry is the first port that has a line to show.
stop(Port, Frame, Why, Command) :-
    (   Why == spy, Port \== call -> Command = leap
    ;   next_stop(entry), \+ ( current_level(Port, Frame, Level), level_place(Level, _) ) -> Command = creep
    ;   (   next_stop(Reason) -> true ; reason(Why, Reason) ),
        retractall(next_stop(_)),
        forget_references,
        port_text(Port, Frame, Text),
        send_event(stopped,
                   [reason = Reason, description = Text, text = Text, threadId = 1, allThreadsStopped = @(true)]),
        (   levels(Port, Frame, Levels), Levels \== [] -> true ; Levels = [level(query, [], Frame)] ),
        repeat,
        serve(stop(Port, Frame, Levels), Command),
        nonvar(Command)
    ).

reason(step, step).
reason(arrival, step).
reason(breakpoint, breakpoint).
reason(spy, 'function breakpoint').
reason(error, exception).
