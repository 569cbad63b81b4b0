% Runs Logtalk 3 on Ronri. This file defines what Logtalk's core asks of a backend, and then loads the
% core from the installation that the environment variable LOGTALKHOME names.

% Features

% Logtalk's libraries choose their code by the backend's name, and have none for a name they do not
% know. Ronri's built-ins have SWI-Prolog's names, so that is the code to run.
'$lgt_prolog_feature'(prolog_dialect, swi).
'$lgt_prolog_feature'(prolog_version, v(Major, Minor, Patch)) :-
    current_prolog_flag(version_data, Version),
    Version =.. [_, Major, Minor, Patch|_].
'$lgt_prolog_feature'(prolog_compatible_version, @>=(v(0, 1, 0))).
'$lgt_prolog_feature'(coinduction, supported).
'$lgt_prolog_feature'(encoding_directive, full).
'$lgt_prolog_feature'(engines, unsupported).
'$lgt_prolog_feature'(modules, supported).
'$lgt_prolog_feature'(tabling, unsupported).
'$lgt_prolog_feature'(threads, unsupported).
'$lgt_prolog_feature'(unicode, full).

'$lgt_default_flag'(Flag, Value) :-
    '$lgt_ronri_defaults'(Value, Flags),
    lists:member(Flag, Flags).

'$lgt_ronri_defaults'(warning,
    [ always_true_or_false_goals, deprecated, disjunctions, duplicated_directives, lambda_variables,
      missing_directives, singleton_variables, suspicious_calls, trivial_goal_fails,
      undefined_predicates, unknown_entities, unknown_predicates ]).
'$lgt_ronri_defaults'(silent,
    [ duplicated_clauses, naming, portability, redefined_built_ins, redefined_operators,
      steadfastness, tail_recursive ]).
'$lgt_ronri_defaults'(allow, [context_switching_calls, settings_file]).
'$lgt_ronri_defaults'(deny, [complements, dynamic_declarations, events]).
'$lgt_ronri_defaults'(on, [clean, report, source_data]).
'$lgt_ronri_defaults'(off, [debug, optimize]).
'$lgt_ronri_defaults'([], [prolog_compiler, prolog_loader]).
'$lgt_ronri_defaults'($, [code_prefix]).
'$lgt_ronri_defaults'('./.lgt_tmp/', [scratch_directory]).
'$lgt_ronri_defaults'(changed, [reload]).
'$lgt_ronri_defaults'(dont_care, [underscore_variables]).

% Predicates and terms

'$lgt_predicate_property'(Head, Property) :-
    predicate_property(user:Head, Property).

'$lgt_prolog_meta_predicate'('*->'(_, _), '*->'(0, 0), control_construct).

'$lgt_prolog_to_logtalk_meta_argument_specifier_hook'(//, 2).

'$lgt_prolog_database_predicate'(assert(_)).

'$lgt_find_visible_module_predicate'(_, Module, Head) :-
    current_module(Module),
    catch(predicate_property(Module:Head, exported), _, fail),
    !.

'$lgt_user_module_qualification'(Goal, user:Goal).

'$lgt_copy_term_without_constraints'(Term, Copy) :-
    copy_term_nat(Term, Copy).

'$lgt_string'(Term) :-
    string(Term).

'$lgt_string_codes'(String, Codes) :-
    string_codes(String, Codes).

'$lgt_normalize_error_term'(Error, Error).

'$lgt_assertz_entity_clause'(Clause, _) :-
    assertz(Clause).

% In a module that is compiled as an object, Logtalk needs each import to name a module and its predicates.
'$lgt_prolog_term_expansion'((:- Directive), (:- use_module(Module, Imports))) :-
    nonvar(Directive),
    (   Directive = use_module(Source) -> \+ is_list(Source) ; Directive = use_module(Source, Imports) ),
    ground(Source),
    logtalk_load_context(entity_type, module),
    '$lgt_ronri_exports'(Source, Module, Exports),
    (   var(Imports) -> Imports = Exports ; Source \== Module ).

'$lgt_ronri_exports'(Source, Source, Exports) :-
    atom(Source),
    current_object(Source),
    !,
    object_property(Source, public(Exports)).
'$lgt_ronri_exports'(Source, Module, Exports) :-
    (   Source = library(Module)
    ->  use_module(user:Source, [])
    ;   logtalk_load_context(directory, Directory),
        absolute_file_name(Source, File, [file_type(prolog), access(read), relative_to(Directory)]),
        use_module(user:File, []),
        once(module_property(Module, file(File)))
    ),
    module_property(Module, exports(Exports)).

% The hooks for which Ronri has nothing to add.
:- dynamic('$lgt_candidate_tautology_or_falsehood_goal_hook'/1).
:- dynamic('$lgt_iso_predicate'/1).
:- dynamic('$lgt_prolog_goal_expansion'/2).
:- dynamic('$lgt_prolog_meta_directive'/2).
:- dynamic('$lgt_prolog_predicate_property'/1).

% Files

'$lgt_file_extension'(logtalk, '.lgt').
'$lgt_file_extension'(logtalk, '.logtalk').
'$lgt_file_extension'(object, '.pl').
'$lgt_file_extension'(prolog, '.pl').
'$lgt_file_extension'(prolog, '.prolog').

'$lgt_prolog_os_file_name'(Name, Name).

% Only a variable at the start of a path is expanded, and wildcards are not.
'$lgt_expand_path'(Path, Expanded) :-
    (   atom_concat($, Rest, Path)
    ->  atomic_list_concat([Variable|Parts], /, Rest),
        getenv(Variable, Value),
        atomic_list_concat([Value|Parts], /, Plain)
    ;   Plain = Path
    ),
    absolute_file_name(Plain, Expanded).

'$lgt_decompose_file_name'(Path, Directory, Name, Extension) :-
    atomic_list_concat(Parts, /, Path),
    lists:last(Parts, Base),
    (   Base == Path -> Directory = './' ; atom_concat(Directory, Base, Path) ),
    file_name_extension(Name, _, Base),
    atom_concat(Name, Extension, Base).

'$lgt_file_exists'(Path) :-
    '$lgt_expand_path'(Path, File),
    exists_file(File).

'$lgt_file_modification_time'(Path, Time) :-
    '$lgt_expand_path'(Path, File),
    time_file(File, Time).

'$lgt_delete_file'(Path) :-
    '$lgt_expand_path'(Path, File),
    delete_file(File).

'$lgt_make_directory'(Path) :-
    '$lgt_expand_path'(Path, Directory),
    make_directory_path(Directory).

'$lgt_current_directory'(Directory) :-
    working_directory(Directory, Directory).

'$lgt_environment_variable'(Name, Value) :-
    getenv(Name, Value).

'$lgt_directory_hash_as_atom'(Directory, Hash) :-
    term_hash(Directory, Number),
    atomic_list_concat([Number], Hash).

'$lgt_directory_hash_pid_as_atom'(Directory, Hash) :-
    term_hash(Directory, Number),
    process_id(Pid),
    atomic_list_concat([Number, Pid], '_', Hash).

% Reading, writing and loading

'$lgt_open'(File, Mode, Stream, Options) :-
    open(File, Mode, Stream, Options).

'$lgt_close'(Stream) :-
    close(Stream).

'$lgt_stream_current_line_number'(Stream, Line) :-
    line_count(Stream, Line).

'$lgt_read_term'(Stream, Term, Options, First-Last) :-
    read_term(Stream, Term, [term_position(Position)|Options]),
    stream_position_data(line_count, Position, First),
    line_count(Stream, Last).

'$lgt_write_compiled_term'(Stream, Term, _, _, _) :-
    write_term(Stream, Term, [quoted(true), ignore_ops(true)]),
    write(Stream, ' .\n').

'$lgt_format'(Stream, Format, Arguments) :-
    format(Stream, Format, Arguments).

'$lgt_logtalk_prolog_encoding'(Standard, Ours, Stream) :-
    (   '$lgt_ronri_encoding'(Standard, Ours)
    ->  true
    ;   % The byte order is the one that the source's mark has shown.
        memberchk(Standard, ['UCS-2', 'UTF-16', 'UTF-32']),
        stream_property(Stream, encoding(Ours))
    ).

'$lgt_ronri_encoding'('US-ASCII', ascii).
'$lgt_ronri_encoding'('ISO-8859-1', iso_latin_1).
'$lgt_ronri_encoding'('UTF-8', utf8).
'$lgt_ronri_encoding'('UTF-16BE', utf16be).
'$lgt_ronri_encoding'('UTF-16LE', utf16le).
'$lgt_ronri_encoding'('UCS-2BE', utf16be).
'$lgt_ronri_encoding'('UCS-2LE', utf16le).
'$lgt_ronri_encoding'('UTF-32BE', utf32be).
'$lgt_ronri_encoding'('UTF-32LE', utf32le).
'$lgt_ronri_encoding'('Shift_JIS', shift_jis).
'$lgt_ronri_encoding'('EUC-JP', euc_jp).
'$lgt_ronri_encoding'('windows-1252', windows_1252).

'$lgt_compile_prolog_code'(_, _, _).

% Generated code names its variables _1, _2 and so on, and interleaves its predicates.
'$lgt_load_prolog_code'(File, _, _) :-
    setup_call_cleanup(
        ( style_check(-singleton), style_check(-discontiguous) ),
        load_files(user:File, []),
        ( style_check(+singleton), style_check(+discontiguous) )).

'$lgt_ronri_start' :-
    (   getenv('LOGTALKHOME', Home)
    ->  true
    ;   throw(error(existence_error(variable, 'LOGTALKHOME'), context(_, 'set it to where Logtalk is installed')))
    ),
    (   getenv('LOGTALKUSER', _) -> true ; setenv('LOGTALKUSER', Home) ),
    forall(lists:member(Part, ['paths/paths.pl', 'core/core.pl']),
           ( directory_file_path(Home, Part, File), load_files(user:File, []) )).

:- initialization('$lgt_ronri_start').
