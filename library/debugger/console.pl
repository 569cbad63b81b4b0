% The debugger's front end for a terminal. It prints each port on `user_error`, and takes single keys
% from a terminal and whole lines, such as `r 3`, from any other input.

:- module('$debug_console', []).

:- export(console/4).

:- use_module(library(debugger/settings)).
:- use_module(library(debugger/source)).
:- use_module(library(debugger/frames)).

% console(+Port, +Frame, +Reason, -Command): a port that was waited for stops if any port is leashed.
console(Port, Frame, Reason, Command) :-
    catch(flush_output(user_output), error(_, _), true),
    (   ( Reason == step -> is_leashed(Port) ; has_leash )
    ->  repeat,
        write_port(Port, Frame, Reason, ''),
        catch(next_command(Port, Frame, Command), error(Formal, Context), complain(error(Formal, Context))),
        !
    ;   write_port(Port, Frame, Reason, '\n'),
        Command = creep
    ).

complain(Error) :- print_message(error, Error), fail.

say(Format, Arguments) :- format(user_error, Format, Arguments), nl(user_error).

write_port(Port, Frame, Reason, Ending) :-
    Frame = frame(_, _, _, _, Module, Goal, _, _),
    (   Reason == breakpoint -> Sign = (*) ; is_spied(Module, Goal) -> Sign = (+) ; Sign = ' ' ),
    port_text(Port, Frame, Text),
    write_numbered(Sign, Frame, Text, Ending).

write_numbered(Sign, Frame, Text, Ending) :-
    arg(1, Frame, Invocation), arg(2, Frame, Depth),
    format(user_error, '~N~w ~t~d~7| ~t~d~5+  ~w~w', [Sign, Invocation, Depth, Text, Ending]).

% key(Keys, Action, Argument, Help): Argument is `none`, or the prompt for what the action needs.
key([c, ' ', '\r', '\n'], creep, none, 'go to the next port; so do Enter and Space').
key(['N'], next, none, 'go to the next port in this clause').
key([s], skip, none, 'go to the end of this goal').
key([u], up, none, 'go to the end of this clause').
key([l], leap, none, 'run to a spy point or a breakpoint').
key([j, /], jump, 'Invocation or predicate: ', 'run to an invocation number or a predicate').
key([r], retry, none, 'go back to the call of this goal').
key(['R'], retry, 'Invocation: ', 'go back to an earlier invocation').
key([f], fail, none, 'make this goal fail').
key(['F'], fail, 'Invocation: ', 'make one of its callers fail').
key([i, 'S'], succeed, none, 'make this goal succeed as it stands').
key(['I'], succeed, 'Invocation: ', 'make one of its callers succeed as it stands').
key(['U'], unify, 'Solution: ', 'make this goal succeed with a solution that you type').
key(['C', '.'], clause, none, 'show the current clause').
key(['L', 'P'], listing, none, 'show the whole predicate').
key([g], goals, none, 'show the calling goals').
key(['G'], callers, none, 'show the calling clauses').
key([v], variables, none, 'show the variables of the current clause').
key([w, p], write, none, 'write the goal in full').
key([@], goal, 'Goal: ', 'run a goal, in which the names of the current clause hold').
key([b], break, none, 'start a nested toplevel').
key([+], spy, none, 'set a spy point on this predicate').
key([-], nospy, none, 'remove its spy point').
key(['B'], breakpoint, 'Line [if Condition]: ', 'set a breakpoint on a line of the current file').
key([=], settings, none, 'show the spy points, breakpoints and ports').
key([n], nodebug, none, 'switch the debugger off and run on').
key([a, '\x3\'], abort, none, 'abandon the query').
key([e, '\x4\'], exit, none, 'end the process').
key([h, ?], help, none, 'show these keys').

% It fails after a command that stays at the port.
next_command(Port, Frame, Command) :-
    read_keys(Key, Rest),
    (   Key == end_of_file
    ->  say('~n% The input has ended, so no port stops any more.', []),
        choose_ports(leashed, none),
        Command = creep
    ;   key(Keys, Action, Prompt, _), memberchk(Key, Keys)
    ->  say('~w', [Action]),
        (   Rest == '', Prompt \== none -> read_argument(Prompt, Argument) ; Argument = Rest ),
        action(Action, Argument, Port, Frame, Command)
    ;   say('~n% There is no command ~q. Type h for help.', [Key]),
        fail
    ).

read_keys(Key, Rest) :-
    (   '$terminal' -> read_key(' ? ', Key), Rest = ''
    ;   write(user_error, ' ? '), read_trimmed(Line),
        (   Line == end_of_file -> Key = Line, Rest = ''
        ;   sub_atom(Line, 0, 1, After, Key) -> sub_atom(Line, 1, After, _, Tail), trimmed(Tail, Rest)
        ;   Key = c, Rest = ''
        )
    ).

% An arrow key sends three characters, of which the last is a letter.
read_key(Prompt, Key) :-
    '$read_key'(Prompt, First),
    (   First \== '\x1b\' -> Key = First
    ;   '$read_key'('', Second),
        (   memberchk(Second, ['[', 'O']) -> '$read_key'('', _), read_key('', Key) ; Key = Second )
    ).

read_argument(Prompt, Argument) :-
    (   '$terminal' -> '$edit_line'(Prompt, line(Line)), trimmed(Line, Argument)
    ;   format(user_error, '~w', [Prompt]), read_trimmed(Argument), nl(user_error)
    ),
    Argument \== '', Argument \== end_of_file.

read_trimmed(Text) :-
    read_line_to_string(user_input, Line),
    (   Line == end_of_file -> Text = Line ; trimmed(Line, Text) ).

trimmed(Text, Trimmed) :- split_string(Text, '', ' \t\r', [String]), atom_string(Trimmed, String).

action(creep, _, _, _, creep).
action(next, _, Port, Frame, skip(Depth)) :- clause_depth(Port, Frame, Depth).
action(skip, _, _, _, skip).
action(up, _, Port, Frame, skip(Outer)) :- clause_depth(Port, Frame, Depth), Outer is Depth - 1.
action(leap, _, _, _, leap).
action(jump, Text, _, Frame, Command) :-
    user:atom_to_term(Text, Target, _),
    nb_getval('$debug_count', Count),
    (   \+ integer(Target)
    ->  ( predicate_patterns(Target, [spy_point(Name, Arity, _)]) -> true ; type_error(predicate_indicator, Target) ),
        Command = find(Name, Arity)
    ;   Target > Count -> Command = jump(Target)
    ;   earlier(Frame, Target, Command)
    ).
action(retry, Text, _, Frame, Command) :- invocation(Text, Frame, Invocation), earlier(Frame, Invocation, Command).
action(fail, Text, _, Frame, fail(Invocation)) :- running(Text, Frame, Invocation, _).
action(succeed, Text, Port, Frame, Command) :-
    running(Text, Frame, Invocation, Goal),
    (   Port == exit, Text == '' -> Command = creep
    ;   copy_term_nat(Goal, Solution), Command = succeed(Invocation, Solution)
    ).
action(unify, Text, _, frame(Invocation, _, _, _, Module, Goal, _, _), succeed(Invocation, Solution)) :-
    text_goal(Text, Module, Solution, _),
    functor(Goal, Name, Arity),
    (   functor(Solution, Name, Arity) -> true ; say('% That is not a solution of ~q.', [Name/Arity]), fail ).
action(clause, _, Port, Frame, _) :- current_level(Port, Frame, Level), write_level(Level), fail.
action(listing, _, _, frame(_, _, _, _, Module, Goal, _, Current), _) :- write_predicate(Module, Goal, Current), fail.
action(goals, _, _, Frame, _) :-
    findall(Caller-Text, limit(101, caller_text(Frame, Caller, Text)), Lines),
    forall(nth0(Index, Lines, Caller-Text),
           ( Index < 100 -> write_numbered(' ', Caller, Text, '\n') ; say('% and more', []) )),
    fail.
action(callers, _, Port, Frame, _) :-
    levels(Port, Frame, Levels),
    forall(limit(20, member(Level, Levels)), write_level(Level)),
    length(Levels, Count), Count > 20, More is Count - 20,
    say('% and ~D more', [More]),
    fail.
action(variables, _, Port, Frame, _) :-
    current_level(Port, Frame, Level),
    level_bindings(Level, Bindings),
    (   Bindings == [] -> say('% There are no named variables.', []) ; write_bindings(Bindings, Bindings) ),
    fail.
action(write, _, _, Frame, _) :- goal_text(Frame, [max_depth(0), portray(false)], Text), say('~w', [Text]), fail.
action(goal, Text, Port, Frame, _) :-
    arg(5, Frame, Module),
    text_goal(Text, Module, Goal, Names),
    current_level(Port, Frame, Level),
    level_bindings(Level, Bindings),
    share_variables(Names, Bindings),
    catch(( Module:Goal -> Outcome = true ; Outcome = false ), Ball, Outcome = raised(Ball)),
    flush_output(user_output),
    (   Outcome = raised(Ball) -> '$report'(error, Ball, none, [])
    ;   Outcome == true, Names \== [] -> write_bindings(Names, Names)
    ;   say('~w.', [Outcome])
    ),
    fail.
action(break, _, _, _, _) :- break, fail.
action(spy, _, _, Frame, _) :- own_pattern(Frame, Pattern), add_spy_points([Pattern]), fail.
action(nospy, _, _, Frame, _) :- own_pattern(Frame, Pattern), remove_spy_points([Pattern]), fail.
action(breakpoint, Text, Port, Frame, _) :-
    (   sub_atom(Text, Before, _, After, ' if ')
    ->  sub_atom(Text, 0, Before, _, Where), sub_atom(Text, _, After, 0, Condition)
    ;   Where = Text, Condition = true
    ),
    user:atom_to_term(Where, Line, _),
    must_be(positive_integer, Line),
    text_goal(Condition, user, Goal, Names),
    (   current_file(Port, Frame, File) -> true
    ;   say('% No file is current. Call set_breakpoint/3 with @.', []), fail
    ),
    add_breakpoint(File, Line, Goal-Names, Actual),
    '$short_path'(File, Path),
    say('% Breakpoint at ~w:~d', [Path, Actual]),
    fail.
action(settings, _, _, _, _) :- write_settings(user_error), fail.
action(nodebug, _, _, _, nodebug).
action(abort, _, _, _, abort).
action(exit, _, _, _, _) :- halt.
action(help, _, _, _, _) :-
    forall(key([Key|_], Action, _, Help), say('    ~w  ~w~t~19|~w', [Key, Action, Help])),
    fail.

invocation(Text, Frame, Invocation) :-
    (   Text == '' -> arg(1, Frame, Invocation)
    ;   user:atom_to_term(Text, Invocation, _), must_be(integer, Invocation)
    ).

earlier(Frame, Invocation, retry(Invocation)) :-
    (   retry_point(Frame, Invocation, _) -> true
    ;   say('% There is no way back to invocation ~d.', [Invocation]), fail
    ).

running(Text, Frame, Invocation, Goal) :-
    invocation(Text, Frame, Invocation),
    (   goal_frame(Frame, Invocation, Found) -> arg(6, Found, Goal)
    ;   say('% Invocation ~d is not this goal or one of its callers.', [Invocation]), fail
    ).

own_pattern(frame(_, _, _, _, _, Goal, _, _), spy_point(Name, Arity, _)) :- functor(Goal, Name, Arity).

current_file(Port, Frame, File) :-
    (   current_level(Port, Frame, Level), level_place(Level, place(Found, _, _, _, _)) -> File = Found
    ;   Frame = frame(_, _, _, _, Module, Goal, _, _), source_file(Module:Goal, File)
    ).

caller_text(Frame, numbers(Invocation, Depth), Text) :-
    Caller = frame(Invocation, Depth, _, _, _, _, _, _),
    ancestor(Frame, Caller),
    goal_text(Caller, Goal),
    (   arg(7, Caller, site(Within, Path)), clause_place(Within, Path, place(File, Line, _, _, _))
    ->  '$short_path'(File, Short), format(string(Text), '~w  % called at ~w:~d', [Goal, Short, Line])
    ;   Text = Goal
    ).

write_bindings(Bindings, Names) :-
    forall(member(Name = Value, Bindings),
           (   term_text(Value, Names, [priority(699)], Text),
               (   atom_string(Name, Text) -> say('    ~w is unbound', [Name]) ; say('    ~w = ~w', [Name, Text]) )
           )).

write_level(Level) :-
    Level = level(Within, _, Frame),
    (   Within == query -> goal_text(Frame, Text), say('% In the query: ~w', [Text])
    ;   level_place(Level, Place) -> write_clause(Within, Place)
    ;   write_clause(Within, none)
    ).

% The source with its line numbers, and a mark under what is at a place.
write_clause(Clause, Place) :-
    (   clause_lines(Clause, First, Lines)
    ->  arg(4, Clause, origin(_, File:_, _, _)),
        '$short_path'(File, Path),
        say('% ~w:~d', [Path, First]),
        foldl(write_line(Place), Lines, First, _)
    ;   written_clause(Clause, Written, Names),
        portray_clause(user_error, Written, [variable_names(Names)])
    ).

write_line(Place, Tabbed, Number, Next) :-
    split_string(Tabbed, '\t', '', Pieces),
    atomic_list_concat(Pieces, ' ', Line),
    say('~t~d~5| | ~w', [Number, Line]),
    (   Place = place(_, Number, Column, EndLine, EndColumn)
    ->  (   EndLine =:= Number -> End is EndColumn - 1 ; atom_length(Line, End) ),
        Indent is Column - 1, Length is End - Indent,
        sub_atom(Line, 0, Indent, _, Before), sub_atom(Line, Indent, Length, _, Marked),
        width(Before, Left), width(Marked, Width),
        say('      | ~*c~*c', [Left, 0' , Width, 0'^])
    ;   true
    ),
    Next is Number + 1.

% The columns that a text takes on a terminal.
width(Text, Width) :- with_output_to(string(_), ( write(Text), current_output(Stream), line_position(Stream, Width) )).

write_predicate(Module, Goal, Current) :-
    functor(Goal, Name, Arity),
    functor(Head, Name, Arity),
    '$debug_callee'(Module, Goal, Callee),
    (   Callee == library -> say('% ~q is not defined by the program.', [Name/Arity])
    ;   \+ clause(Module:Head, _, _) -> say('% ~q has no clauses.', [Name/Arity])
    ;   predicate_property(Module:Goal, implementation_module(Home)),
        forall(( clause(Module:Head, Body, Reference), '$debug_origin'(Reference, Place) ),
               (   Clause = clause(Home, Head, Body, origin(Reference, Place, _, (Head :- Body))),
                   (   subsumes_term(clause(_, _, _, origin(Reference, _, _, _)), Current),
                       clause_place(Clause, head, Mark)
                   ->  write_clause(Clause, Mark)
                   ;   write_clause(Clause, none)
                   )
               ))
    ).
