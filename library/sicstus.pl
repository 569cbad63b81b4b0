% Predicates that programs for SICStus and Quintus Prolog call.

:- module(sicstus,
          [ bb_delete/2, bb_get/2, bb_put/2, bb_update/3,
            create_mutable/2, get_mutable/2, is_mutable/1, update_mutable/2,
            environ/2, file_exists/1, on_exception/3, raise_exception/1, remove_dups/2
          ]).

:- meta_predicate((bb_delete(:, ?), bb_get(:, ?), bb_put(:, +), bb_update(:, ?, +), on_exception(?, 0, 0))).

:- dynamic(blackboard/3).

%! bb_put(:Key, +Value)
%  Stores a copy of Value under Key, an atom or integer, on the blackboard of the module.
bb_put(Qualified, Value) :-
    key(Qualified, Module, Key),
    retractall(blackboard(Key, Module, _)),
    assertz(blackboard(Key, Module, Value)).

%! bb_get(:Key, ?Value)
%  Value is a copy of what is stored under Key. Fails if nothing is.
bb_get(Qualified, Value) :-
    key(Qualified, Module, Key),
    blackboard(Key, Module, Value), !.

%! bb_delete(:Key, ?Value)
%  Like bb_get/2, and then nothing is stored under Key.
bb_delete(Qualified, Value) :-
    key(Qualified, Module, Key),
    retract(blackboard(Key, Module, Value)), !.

%! bb_update(:Key, ?Old, +New)
%  Stores New under Key if what is stored there unifies with Old.
bb_update(Key, Old, New) :-
    bb_get(Key, Old),
    bb_put(Key, New).

key(Qualified, Module, Key) :-
    strip_module(Qualified, Module, Key),
    must_be(atomic, Key).

%! create_mutable(+Value, -Mutable)
%  Mutable is a new term that holds Value.
create_mutable(Value, Mutable) :-
    functor(New, '$mutable', 1),
    update_mutable(Value, New),
    Mutable = New.

%! get_mutable(?Value, +Mutable)
%  Mutable holds Value.
get_mutable(Value, Mutable) :-
    must_be_mutable(Mutable),
    arg(1, Mutable, Value).

%! update_mutable(+Value, +Mutable)
%  Mutable holds Value from now until backtracking.
update_mutable(Value, Mutable) :-
    must_be(nonvar, Value),
    must_be_mutable(Mutable),
    setarg(1, Mutable, Value).

%! is_mutable(@Term)
%  Term comes from create_mutable/2.
is_mutable(Term) :- nonvar(Term), Term = '$mutable'(_).

must_be_mutable(Term) :-
    (   is_mutable(Term) -> true ; must_be(nonvar, Term), type_error(mutable, Term) ).

%! on_exception(?Catcher, :Goal, :Recovery)
%  The older form of catch/3.
on_exception(Catcher, Goal, Recovery) :- catch(Goal, Catcher, Recovery).

%! raise_exception(+Ball)
%  The older name of throw/1.
raise_exception(Ball) :- throw(Ball).

%! environ(+Name, ?Value)
%  The same as getenv/2.
environ(Name, Value) :- getenv(Name, Value).

%! file_exists(+File)
%  File exists, whether it is a directory or not.
file_exists(File) :- access_file(File, exist).

%! remove_dups(+List, -Set)
%  The same as list_to_set/2.
remove_dups(List, Set) :- list_to_set(List, Set).
