% Loading source files. Plain clauses go from the reader to the database inside '$next_term'/1; only
% the terms that need more than that come back here.

:- meta_predicate((
    '.'(:, +), consult(:), reconsult(:), ensure_loaded(:), load_files(:), load_files(:, +),
    initialization(0), initialization(0, +), at_halt(0), compile_aux_clauses(:)
)).
:- dynamic((
    '$source'/4, '$included'/3, '$after_load'/3, '$open_condition'/2, '$main_goal'/1, '$at_halt'/1,
    '$checking'/0, '$building'/0, '$declared_modes'/1, term_expansion/2, goal_expansion/2, user:term_expansion/2, user:goal_expansion/2,
    user:term_expansion/4, user:goal_expansion/4, user:file_search_path/2, user:library_directory/1, user:message_hook/3
)).
:- multifile((
    term_expansion/2, goal_expansion/2, user:term_expansion/2, user:goal_expansion/2,
    user:term_expansion/4, user:goal_expansion/4, user:file_search_path/2, user:library_directory/1, user:message_hook/3,
    prolog:message/3, prolog:error_message/3
)).

[File|Files] :-
    strip_module(File, Module, _),
    '$load_files'([File|Files], Module, []).

%!  consult(:Files)
%   Loads a file or a list of files, replacing what an earlier load of each defined.
consult(Files) :- load_files(Files, []).

%!  reconsult(:Files)
%   The same as consult/1.
reconsult(Files) :- load_files(Files, []).

%!  ensure_loaded(:Files)
%   Loads each file that is not loaded yet.
ensure_loaded(Files) :- load_files(Files, [if(not_loaded)]).

%!  load_files(:Files)
%!  load_files(:Files, +Options)
%   Loads files. The options are if(true|changed|not_loaded|exists), imports(List), reexport(Bool),
%   must_be_module(Bool), encoding(Encoding) and stream(Stream).
load_files(Files) :- load_files(Files, []).

load_files(Module:Files, Options) :-
    '$check_load_options'(Options),
    '$load_files'(Files, Module, Options).

'$load_files'(Files, _, _) :-
    var(Files), !,
    throw(error(instantiation_error, context(load_files/2, _))).
'$load_files'([], _, _) :- !.
'$load_files'([File|Files], Module, Options) :- !,
    '$load_files'(File, Module, Options),
    '$load_files'(Files, Module, Options).
'$load_files'(Module:Files, _, Options) :-
    atom(Module), !,
    '$load_files'(Files, Module, Options).
'$load_files'(Name, Module, Options) :-
    '$option'(stream(_), Options), !,
    '$load_file'(Name, Module, Options).
'$load_files'(user, Module, Options) :- !,
    '$load_file'(user, Module, [stream(user_input)|Options]),
    (   '$terminal' -> nl(user_output) ; true ).
'$load_files'(Spec, Module, Options) :-
    (   '$source_path'(Spec, File)
    ->  '$load_file'(File, Module, Options)
    ;   '$option'(if(exists), Options)
    ->  true
    ;   Spec = library(Name), '$built_in_library'(Name)
    ->  true
    ;   throw(error(existence_error(source_sink, Spec), context(load_files/2, _)))
    ).

'$option'(Option, [First|Options]) :-
    (   Option = First -> true ; '$option'(Option, Options) ).

'$source_path'(Spec, File) :-
    (   '$find_source'(Spec, Found) -> File = Found ; '$find_aliased_source'(Spec, File) ).

'$load_file'(File, Module, Options) :-
    (   '$needs_loading'(File, Options)
    ->  catch('$load_source'(File, Module, Options), Ball, '$abandon'(File, Ball)),
        '$apply_declarations'(true),
        (   '$is_library'(File) -> true ; '$check_exports'(File) ),
        '$import_file'(File, Module, Options),
        '$load_warnings',
        forall(retract('$after_load'(File, Goal, Place)), '$run_goal'(Goal, Place, _))
    ;   '$import_file'(File, Module, Options),
        '$load_warnings'
    ).

'$needs_loading'(File, Options) :-
    \+ '$being_read'(File),
    (   '$source'(File, Time, _, _), '$option'(if(Condition), Options), Condition \== true
    ->  Condition \== not_loaded, \+ '$source_time'(File, Time)
    ;   true
    ).

'$load_source'(File, Module, Options) :-
    (   retract('$source'(File, _, _, _)) -> '$forget'(File) ; true ),
    '$source_time'(File, Time),
    assertz('$source'(File, Time, Module, Options)),
    setup_call_cleanup('$begin_load'(File, Module), '$read_source'(File, Options), '$end_load').

'$forget'(File) :-
    '$forget_clauses'(File),
    retractall('$included'(File, _, _)),
    retractall('$after_load'(File, _, _)),
    retractall('$open_condition'(File, _)).

% A load that an exception ends counts as not made, so that the next attempt starts afresh.
'$abandon'(File, Ball) :-
    retractall('$source'(File, _, _, _)),
    '$forget'(File),
    throw(Ball).

'$read_source'(File, Options) :-
    (   '$option'(stream(Stream), Options)
    ->  '$read_stream'(File, Stream)
    ;   setup_call_cleanup('$open_source'(File, Options, Stream), '$read_stream'(File, Stream), close(Stream))
    ).

'$open_source'(File, Options, Stream) :-
    (   '$open_library'(File, Stream) -> true
    ;   '$option'(encoding(Encoding), Options) -> open(File, read, Stream, [encoding(Encoding)])
    ;   open(File, read, Stream)
    ).

'$read_stream'(File, Stream) :-
    setup_call_cleanup('$begin_file'(File, Stream), '$load_terms'(File), '$end_file').

'$load_terms'(File) :-
    repeat,
    (   catch('$load_next', Ball, '$load_error'(Ball)), fail ; '$file_ended' ), !,
    forall(retract('$open_condition'(File, Place)), '$report'(error, unclosed_condition, Place, none)).

'$load_next' :-
    '$next_term'(Term),
    '$load_warnings',
    (   Term = [Read] -> '$load_term'(Read) ; true ).

% The warnings about a built program were shown when it was built.
'$load_warnings' :-
    '$take_load_warning'(Warning), !,
    (   '$is_bundled' -> true ; print_message(warning, Warning) ),
    '$load_warnings'.
'$load_warnings'.

'$print_warnings'([]).
'$print_warnings'([Warning|Warnings]) :-
    print_message(warning, Warning),
    '$print_warnings'(Warnings).

'$load_error'(Ball) :-
    '$backtrace'(Frames),
    (   '$ends_load'(Ball) -> throw(Ball) ; '$report'(error, Ball, none, Frames) ).

'$ends_load'('$interrupt').
'$ends_load'('$aborted').
'$ends_load'(unwind(_)).
'$ends_load'(time_limit_exceeded).
'$ends_load'(time_limit_exceeded(_)).
'$ends_load'(error(resource_error(_), _)) :-
    prolog_load_context(source, File),
    '$is_library'(File).

'$load_term'(Term) :-
    nonvar(Term), Term = (:- Directive), nonvar(Directive), '$is_conditional'(Directive), !,
    '$conditional'(Directive).
'$load_term'(Term) :-
    (   Term == end_of_file -> '$stop_file' ; true ),
    (   Term == end_of_file, \+ (prolog_load_context(source, File), prolog_load_context(file, File))
    ->  true
    ;   expand_term(Term, Expanded),
        '$load_expanded'(Expanded)
    ).

'$is_conditional'(if(_)).
'$is_conditional'(elif(_)).
'$is_conditional'(else).
'$is_conditional'(endif).

%!  expand_term(+Term, -Expanded)
%   Expanded is what the loader makes of Term: the result of term_expansion/2, then of translating
%   grammar rules, then of goal_expansion/2.
expand_term(Term, Expanded) :-
    (   var(Term) -> Expanded = Term
    ;   '$expansion_hooks'([], []), Term \= (_ --> _), \+ '$has_access'(Term) -> Expanded = Term
    ;   '$expand_term'(Term, Expanded)
    ).

'$load_expanded'(Term) :-
    var(Term), !,
    throw(error(instantiation_error, _)).
'$load_expanded'([]) :- !.
'$load_expanded'([Term|Terms]) :- !,
    '$load_expanded'(Term),
    '$load_expanded'(Terms).
'$load_expanded'(end_of_file) :- !,
    '$stop_file'.
'$load_expanded'((?- Directive)) :- !,
    '$load_expanded'((:- Directive)).
'$load_expanded'((:- Directive)) :- !,
    '$current_source_module'(Module),
    '$directive'(Directive, Module).
'$load_expanded'('=>'(Head, Body)) :- !,
    '$add_rule'(Head, Body),
    '$load_warnings'.
'$load_expanded'(Clause) :-
    '$add_clause'(Clause),
    '$load_warnings'.

%!  compile_aux_clauses(:Clauses)
%   Adds clauses to the file being loaded, as an expansion does for the helpers of the code it makes.
compile_aux_clauses(Module:Clauses) :-
    '$add_auxiliary_clauses'(Module, Clauses).

'$directive'(Directive, _) :-
    var(Directive), !,
    throw(error(instantiation_error, _)).
'$directive'(module(Name, Exports), _) :- !,
    '$start_module'(Name, Exports).
'$directive'(module(Name, Exports, _), _) :- !,
    '$start_module'(Name, Exports).
'$directive'(include(Spec), _) :- !,
    '$include'(Spec).
'$directive'(encoding(Encoding), _) :- !,
    prolog_load_context(stream, Stream),
    set_stream(Stream, encoding(Encoding)).
'$directive'(mode(Heads), Module) :- !,
    assertz('$declared_modes'(Module:Heads)).
'$directive'(volatile(_), _) :- !.
'$directive'(public(Indicators), Module) :- !,
    '$public'(Module:Indicators).
'$directive'(Goal, Module) :-
    '$note_declaration'(Goal, Module), !.
'$directive'(Goal, Module) :-
    '$checking', prolog_load_context(source, File), \+ '$is_library'(File), !,
    '$check_directive'(Goal, Module).
'$directive'(Goal, Module) :-
    '$apply_declarations'(false),
    (   call(Module:Goal) -> true ; print_message(warning, goal_failed(directive, Module:Goal)) ).

'$include'(Spec) :-
    (   '$source_path'(Spec, File) -> true
    ;   throw(error(existence_error(source_sink, Spec), context(include/1, _)))
    ),
    (   '$being_read'(File)
    ->  throw(error(permission_error(include, source_sink, Spec), context(include/1, 'it includes itself')))
    ;   prolog_load_context(source, Source),
        '$source_time'(File, Time),
        assertz('$included'(Source, File, Time)),
        '$read_source'(File, [])
    ).

%!  initialization(:Goal)
%!  initialization(:Goal, +When)
%   Runs Goal once the file is loaded. When may be `after_load`, `now`, or `main`, which runs Goal in
%   place of the toplevel and then halts.
initialization(Goal) :- initialization(Goal, after_load).

initialization(Goal, When) :-
    (   var(When) -> throw(error(instantiation_error, context((initialization)/2, _)))
    ;   When == main -> retractall('$main_goal'(_)), assertz('$main_goal'(Goal))
    ;   When \== now, When \== after_load, When \== program
    ->  throw(error(domain_error(initialization_type, When), context((initialization)/2, _)))
    ;   When \== now, prolog_load_context(source, File)
    ->  '$term_place'(Place), assertz('$after_load'(File, Goal, Place))
    ;   '$run_goal'(Goal, none, _)
    ).

%!  at_halt(:Goal)
%   Runs Goal when the program halts.
at_halt(Goal) :- asserta('$at_halt'(Goal)).

% Calls a goal by which the system enters the program.
'$enter'(Goal) :-
    (   '$may_verify' -> '$verified'(Goal) ; call(Goal) ).

% Runs a goal that nobody waits for, says what went wrong, and gives the exit status for it.
'$run_goal'(Goal, Place, Status) :- '$run_goal'('$enter'(Goal), Goal, Place, Status).

'$run_goal'(Call, Goal, Place, Status) :-
    (   catch(Call, Ball, '$backtrace'(Frames))
    ->  (   var(Frames) -> Status = 0
        ;   '$ends_load'(Ball) -> throw(Ball)
        ;   '$report'(error, Ball, Place, Frames), Status = 2
        )
    ;   '$report'(warning, goal_failed(goal, Goal), Place, none), Status = 1
    ).
