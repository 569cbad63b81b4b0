% Negation and reflection for tabled predicates. table/1 and the tables themselves are built in.

:- module(tabling, [tnot/1, not_exists/1, current_table/2, abolish_private_tables/0]).

:- meta_predicate(tnot(0)).
:- meta_predicate(not_exists(0)).
:- meta_predicate(current_table(:, -)).

%! tnot(:Goal)
%  The tabled Goal has no answer. It is an error if Goal depends on this very call.
tnot(Goal) :-
    (   '$is_tabled'(Goal)
    ->  \+ Goal
    ;   strip_module(Goal, _, Plain),
        functor(Plain, Name, Arity),
        throw(error(permission_error(tnot, non_tabled_procedure, Name/Arity), context(tnot/1, _)))
    ).

%! not_exists(:Goal)
%  As tnot/1, for a Goal that need not be tabled.
not_exists(Goal) :- \+ Goal.

%! current_table(:Variant, -Status)
%  There is a table for a variant of this call, and Status is complete or incomplete. An unbound Variant
%  stands for each call in its module that has a table.
current_table(Module:Variant, Status) :-
    (   var(Variant)
    ->  current_predicate(Module:Name/Arity),
        functor(Head, Name, Arity),
        '$tables'(Module:Head, Tables),
        member(Variant-Status, Tables)
    ;   '$tables'(Module:Variant, Tables),
        member(Call-Found, Tables),
        Call =@= Variant
    ->  Status = Found
    ).

%! abolish_private_tables
%  The same as abolish_all_tables/0, since an engine shares no table.
abolish_private_tables :- abolish_all_tables.
