% Predicates that programs for other systems call, in terms of Ronri's own.

:- module(compatibility,
          [ call_det/2, catch_with_backtrace/3, checklist/2, compile/1, concat/3,
            concat_atom/2, concat_atom/3, for/3, if/3, nth/3, prolog_flag/2, prolog_flag/3,
            remove_duplicates/2, simple/1, string_to_list/2, unknown/2
          ]).

:- meta_predicate(call_det(0, -)).
:- meta_predicate(catch_with_backtrace(0, ?, 0)).
:- meta_predicate(checklist(1, ?)).
:- meta_predicate(compile(:)).
:- meta_predicate(if(0, 0, 0)).
:- meta_predicate(prolog_flag(:, ?)).
:- meta_predicate(prolog_flag(:, ?, +)).

%! call_det(:Goal, -Deterministic)
%  Calls Goal; Deterministic is true if it left no choice point, and otherwise false.
call_det(Goal, Deterministic) :-
    call_cleanup(Goal, Finished = true),
    (   Finished == true -> Deterministic = true ; Deterministic = false ).

%! catch_with_backtrace(:Goal, ?Catcher, :Recovery)
%  The same as catch/3.
catch_with_backtrace(Goal, Catcher, Recovery) :-
    catch(Goal, Catcher, Recovery).

%! if(:Condition, :Then, :Else)
%  Then for each solution of Condition, or Else if it has none.
if(Condition, Then, Else) :-
    (   call(Condition) *-> call(Then) ; call(Else) ).

%! for(?Value, +Low, +High)
%  Value is an integer from Low to High.
for(Value, Low, High) :-
    between(Low, High, Value).

%! simple(@Term)
%  Term is a variable or atomic.
simple(Term) :-
    \+ compound(Term).

%! concat(?Front, ?Back, ?Atom)
%  The older name of atom_concat/3.
concat(Front, Back, Atom) :-
    atom_concat(Front, Back, Atom).

%! concat_atom(+Parts, -Atom)
%  The older name of atomic_list_concat/2.
concat_atom(Parts, Atom) :-
    atomic_list_concat(Parts, Atom).

%! concat_atom(?Parts, +Separator, ?Atom)
%  The older name of atomic_list_concat/3.
concat_atom(Parts, Separator, Atom) :-
    atomic_list_concat(Parts, Separator, Atom).

%! checklist(:Goal, ?List)
%  The older name of maplist/2.
checklist(Goal, List) :-
    maplist(Goal, List).

%! nth(?Index, ?List, ?Element)
%  The older name of nth1/3.
nth(Index, List, Element) :-
    nth1(Index, List, Element).

%! remove_duplicates(+List, -Set)
%  The same as list_to_set/2.
remove_duplicates(List, Set) :-
    list_to_set(List, Set).

%! compile(:Files)
%  The same as consult/1, since all code is compiled.
compile(Files) :- consult(Files).

%! prolog_flag(:Flag, ?Value)
%! prolog_flag(:Flag, ?Old, +New)
%  Reads a Prolog flag, and with three arguments then sets it.
prolog_flag(Module:Flag, Value) :- Module:current_prolog_flag(Flag, Value).

prolog_flag(Module:Flag, Old, New) :-
    Module:current_prolog_flag(Flag, Old),
    Module:set_prolog_flag(Flag, New).

%! string_to_list(?String, ?Codes)
%  The same as string_codes/2.
string_to_list(String, Codes) :- string_codes(String, Codes).

%! unknown(?Old, +New)
%  Reads and sets the flag `unknown`.
unknown(Old, New) :- prolog_flag(unknown, Old, New).
