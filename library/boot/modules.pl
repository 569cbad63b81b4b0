% Modules: declaring them, importing from them, and loading libraries on first use.

:- meta_predicate((
    use_module(:), use_module(:, +), reexport(:), reexport(:, +), autoload(:), autoload(:, +),
    export(:), predicate_property(:, ?)
)).
:- dynamic('$exported_operator'/2).

%!  use_module(:Files)
%!  use_module(:File, +Imports)
%   Loads a module file unless it is loaded, and imports all its exports or those in Imports: a list
%   of `Name/Arity`, `Name//Arity`, `Indicator as Name` and `op(P, T, Name)`, or `except(List)`.
use_module(Files) :- load_files(Files, [if(not_loaded)]).

use_module(File, Imports) :- load_files(File, [if(not_loaded), imports(Imports)]).

%!  autoload(:Files)
%!  autoload(:File, +Imports)
%   The same as use_module/1,2.
autoload(Files) :- use_module(Files).

autoload(File, Imports) :- use_module(File, Imports).

%!  reexport(:Files)
%!  reexport(:File, +Imports)
%   As use_module/1,2, and exports what it imports.
reexport(Files) :- load_files(Files, [if(not_loaded), reexport(true)]).

reexport(File, Imports) :- load_files(File, [if(not_loaded), imports(Imports), reexport(true)]).

%!  export(:Indicators)
%   Adds predicates to the exports of a module.
export(Module:Indicators) :- '$export'(Module, Indicators).

'$start_module'(Name, Exports) :-
    '$declare_module'(Name, Exports, Operators),
    '$current_source_module'(Module),
    retractall('$exported_operator'(Module, _)),
    '$export_operators'(Operators, Module).

'$export_operators'([], _).
'$export_operators'([Operator|Operators], Module) :-
    call(Module:Operator),
    assertz('$exported_operator'(Module, Operator)),
    '$export_operators'(Operators, Module).

'$import_file'(File, Module, Options) :-
    (   '$file_module'(File, From)
    ->  (   '$option'(imports(Imports), Options) -> true ; Imports = all ),
        (   '$option'(reexport(Reexport), Options) -> true ; Reexport = false ),
        '$import_module'(Imports, From, Module, Reexport)
    ;   '$option'(must_be_module(true), Options)
    ->  throw(error(domain_error(module_file, File), context(load_files/2, _)))
    ;   true
    ).

'$import_module'(Imports, From, Module, Reexport) :-
    (   ( From == Module ; Imports == [] )
    ->  true
    ;   Imports == all
    ->  '$module_exports'(From, Exports),
        '$import'(Module, From, Exports, Reexport),
        forall('$exported_operator'(From, Operator), '$import_operator'(Operator, Module, Reexport))
    ;   '$import_selected'(Imports, From, Module, Reexport)
    ).

'$import_operator'(Operator, Module, Reexport) :-
    (   Reexport == true -> '$export_operators'([Operator], Module) ; call(Module:Operator) ).

'$undefined'(Goal) :-
    (   '$autoload'(Goal) -> call(Goal) ; '$unknown'(Goal, Indicator), '$warn_unknown'(Indicator) ).

'$warn_unknown'(Indicator) :-
    print_message(warning, error(existence_error(procedure, Indicator), _)),
    fail.

% What is autoloaded goes into `system`, where every module sees it and any module can hide it.
'$autoload'(Goal) :-
    '$library_for'(Goal, File, Indicator),
    setup_call_cleanup('$pause_guard', once('$load_file'(File, system, [if(not_loaded), imports([])])), '$resume_guard'),
    '$file_module'(File, From),
    '$import'(system, From, [Indicator], false),
    '$is_defined'(Goal).

%!  predicate_property(:Head, ?Property)
%   Property holds of the predicate that Head names.
predicate_property(Head, Property) :-
    '$predicate_head'(Head, Known),
    (   '$is_defined'(Known) -> true ; '$autoload'(Known) ),
    '$predicate_property'(Known, Property).
