% Import lists, and questions about modules.

:- module('$imports', ['$import_selected'/4, import/1, module_property/2, current_predicate/2]).

:- meta_predicate(import(:)).
:- meta_predicate(current_predicate(?, :)).

'$import_selected'(Imports, From, Module, Reexport) :-
    (   nonvar(Imports), Imports = except(List)
    ->  '$proper_list'(List, Exceptions),
        findall(Item, remaining(From, Exceptions, Item), Items)
    ;   '$proper_list'(Imports, Items)
    ),
    forall(member(Item, Items), import_item(Item, From, Module, Reexport)).

remaining(From, Exceptions, Item) :-
    '$module_exports'(From, Exports),
    member(Indicator, Exports),
    (   member(as(Named, Name), Exceptions), indicator(Named, Indicator) -> Item = as(Indicator, Name)
    ;   member(Named, Exceptions), indicator(Named, Indicator) -> fail
    ;   Item = Indicator
    ).
remaining(From, Exceptions, Operator) :-
    system:'$exported_operator'(From, Operator),
    \+ memberchk(Operator, Exceptions).

indicator(Name/Arity, Name/Arity).
indicator(Name//Count, Name/Arity) :- integer(Count), Arity is Count + 2.

import_item(Item, _, _, _) :-
    var(Item), !,
    throw(error(instantiation_error, context(use_module/2, _))).
import_item(op(Priority, Type, Name), From, Module, Reexport) :- !,
    Operator = op(Priority, Type, Name),
    (   ground(Operator) -> '$import_operator'(Operator, Module, Reexport)
    ;   forall(system:'$exported_operator'(From, Operator), '$import_operator'(Operator, Module, Reexport))
    ).
import_item(as(Named, Alias), From, Module, Reexport) :- !,
    head(Named, Head),
    Head =.. [_|Arguments],
    Renamed =.. [Alias|Arguments],
    functor(Renamed, _, Arity),
    (   predicate_property(From:Head, meta_predicate(Specification))
    ->  Specification =.. [_|Modes], Declared =.. [Alias|Modes], meta_predicate(Module:Declared)
    ;   true
    ),
    (   '$own_predicate'(Module:Renamed) -> true ; compile_aux_clauses(Module:[(Renamed :- From:Head)]) ),
    (   Reexport == true -> '$export'(Module, Alias/Arity) ; true ).
import_item(Named, From, Module, Reexport) :-
    head(Named, Head),
    functor(Head, Name, Arity),
    '$module_exports'(From, Exports),
    (   memberchk(Name/Arity, Exports)
    ->  '$import'(Module, From, [Name/Arity], Reexport)
    ;   '$file_module'(File, From), '$is_library'(File), predicate_property(system:Head, defined)
    ->  true
    ;   print_message(warning, import_private(Module, From:Name/Arity)),
        '$import'(Module, From, [Name/Arity], Reexport)
    ).

head(Named, Head) :-
    (   \+ ground(Named) -> throw(error(instantiation_error, context(use_module/2, _)))
    ;   indicator(Named, Name/Arity), atom(Name), integer(Arity) -> functor(Head, Name, Arity)
    ;   throw(error(type_error(predicate_indicator, Named), context(use_module/2, _)))
    ).

%!  import(+From:Indicator)
%   Makes a predicate of the module From visible in the module being loaded, or else in `user`.
import(Qualified) :-
    (   Qualified = _:(From:Name)/Arity -> Indicator = Name/Arity ; Qualified = From:Indicator ),
    '$current_source_module'(Module),
    '$import'(Module, From, [Indicator], false),
    '$load_warnings'.

%!  module_property(?Module, ?Property)
%   Property is class(Class), file(File), exports(Indicators) or exported_operators(Operators).
module_property(Module, Property) :-
    current_module(Module),
    property(Property, Module).

property(class(Class), Module) :-
    (   Module == system -> Class = system
    ;   '$file_module'(File, Module), '$is_library'(File) -> Class = library
    ;   Class = user
    ).
property(file(File), Module) :- '$file_module'(File, Module).
property(exports(Exports), Module) :- '$module_exports'(Module, Exports).
property(exported_operators([First|Rest]), Module) :-
    findall(Operator, system:'$exported_operator'(Module, Operator), [First|Rest]).

%!  current_predicate(?Name, :Head)
%   Head is the most general goal of a predicate of the program that is called Name.
current_predicate(Name, Context:Qualified) :-
    (   nonvar(Qualified), Qualified = Module:Head -> true ; Module = Context, Head = Qualified ),
    (   var(Head) -> true ; functor(Head, Name, Arity) ),
    current_predicate(Module:Name/Arity),
    functor(Head, Name, Arity).
