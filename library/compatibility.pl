% Predicates that programs for other systems call, in terms of Ronri's own.

:- module(compatibility,
          [ call_det/2, catch_with_backtrace/3, checklist/2, compile/1, concat/3,
            concat_atom/2, concat_atom/3, (dynamic)/2, for/3, if/3, nth/3, prolog_flag/2, prolog_flag/3,
            remove_duplicates/2, setup_call_catcher_cleanup/4, simple/1, string_to_list/2,
            unknown/2, call_cleanup/3, merge/3, merge_set/3, (module_transparent)/1, sformat/3,
            with_mutex/2, atom_prefix/2, flush/0, garbage_collect_clauses/0, predicate_options/3,
            prolog_to_os_filename/2, sformat/2, sublist/3, trim_stacks/0, write_ln/1, compile_predicates/1,
            set_prolog_stack/2
          ]).

:- meta_predicate(call_det(0, -)).
:- meta_predicate(call_cleanup(0, ?, 0)).
:- meta_predicate(module_transparent(:)).
:- meta_predicate(with_mutex(+, 0)).
:- meta_predicate(catch_with_backtrace(0, ?, 0)).
:- meta_predicate(sublist(1, +, ?)).
:- meta_predicate(checklist(1, ?)).
:- meta_predicate(compile(:)).
:- meta_predicate(dynamic(:, +)).
:- meta_predicate(if(0, 0, 0)).
:- meta_predicate(prolog_flag(:, ?)).
:- meta_predicate(prolog_flag(:, ?, +)).
:- meta_predicate(setup_call_catcher_cleanup(0, 0, ?, 0)).

%! call_det(:Goal, -Deterministic)
%  Calls Goal; Deterministic is true if it left no choice point, and otherwise false.
call_det(Goal, Deterministic) :-
    call_cleanup(Goal, Finished = true),
    (   Finished == true -> Deterministic = true ; Deterministic = false ).

%! setup_call_catcher_cleanup(:Setup, :Goal, ?Catcher, :Cleanup)
%  As setup_call_cleanup/3, but Cleanup runs only if Catcher unifies with the way that Goal ended:
%  exit, fail, !, exception(Ball), or external_exception(Ball) for one thrown after Goal's exit.
setup_call_catcher_cleanup(Setup, Goal, Catcher, Cleanup) :-
    duplicate_term(ending(!), State),
    setup_call_cleanup((Setup, '$check_callable'(Cleanup)), note_ending(Goal, State),
                       '$with_ball'(Ball, compatibility:clean_up(State, Ball, Catcher, Cleanup))).

note_ending(Goal, State) :-
    catch(call_det(Goal, Deterministic), Ball, (nb_setarg(1, State, exception), throw(Ball))),
    (   Deterministic == true -> !, nb_setarg(1, State, exit) ; true ).
note_ending(_, State) :-
    nb_setarg(1, State, fail),
    fail.

clean_up(ending(Noted), Ball, Catcher, Cleanup) :-
    (   var(Ball) -> Catcher = Noted
    ;   Noted == exception -> Catcher = exception(Ball)
    ;   Catcher = external_exception(Ball)
    ),
    call(Cleanup).

%! catch_with_backtrace(:Goal, ?Catcher, :Recovery)
%  The same as catch/3.
catch_with_backtrace(Goal, Catcher, Recovery) :-
    catch(Goal, Catcher, Recovery).

%! dynamic(:Indicators, +Options)
%  As dynamic/1. The options multifile(true) and discontiguous(true) declare that as well.
dynamic(Indicators, Options) :-
    must_be(list, Options),
    dynamic(Indicators),
    forall(( member(Declare, [multifile, discontiguous]), Option =.. [Declare, Value], option(Option, Options) ),
           (   must_be(boolean, Value),
               ( Value == true -> call(Declare, Indicators) ; true )
           )).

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

%! call_cleanup(:Goal, ?Catcher, :Cleanup)
%  The same as setup_call_catcher_cleanup/4 without a setup.
call_cleanup(Goal, Catcher, Cleanup) :- setup_call_catcher_cleanup(true, Goal, Catcher, Cleanup).

%! with_mutex(+Mutex, :Goal)
%  The same as once/1, since an engine runs one thread.
with_mutex(Mutex, Goal) :- must_be(nonvar, Mutex), once(Goal).

%! module_transparent(:Indicators)
%  Changes nothing: a predicate always runs in its own module. Outside `user` that gives a warning.
module_transparent(Module:Indicators) :-
    (   Module == user -> true ; print_message(warning, not_transparent(Indicators)) ).

%! sformat(-String, +Format, +Arguments)
%  String is what format/2 writes.
sformat(String, Format, Arguments) :- user:format(string(String), Format, Arguments).

%! merge(+Sorted, +Other, -Merged)
%  Merged has the elements of two sorted lists in order, duplicates included.
merge(Sorted, Other, Merged) :- append(Sorted, Other, All), msort(All, Merged).

%! merge_set(+Set, +Other, -Union)
%  The older name of ord_union/3.
merge_set(Set, Other, Union) :- ord_union(Set, Other, Union).

%! atom_prefix(+Atom, +Prefix)
%  Atom starts with Prefix.
atom_prefix(Atom, Prefix) :- sub_atom(Atom, 0, _, _, Prefix).

%! flush
%  The older name of flush_output/0.
flush :- flush_output.

%! write_ln(@Term)
%  The older name of writeln/1.
write_ln(Term) :- user:writeln(Term).

%! sformat(-String, +Format)
%  As sformat/3, without arguments.
sformat(String, Format) :- sformat(String, Format, []).

%! sublist(:Test, +List, ?Included)
%  The older name of include/3.
sublist(Test, List, Included) :- include(Test, List, Included).

%! trim_stacks
%! garbage_collect_clauses
%  The same as garbage_collect/0.
trim_stacks :- garbage_collect.
garbage_collect_clauses :- garbage_collect.

%! compile_predicates(+Indicators)
%  Leaves the predicates dynamic: those that stay unchanged are compiled without being asked.
compile_predicates(Indicators) :- must_be(list, Indicators).

%! set_prolog_stack(+Stack, +Setting)
%  Has no effect: the stacks size themselves, within --stack-limit.
set_prolog_stack(Stack, Setting) :- must_be(atom, Stack), must_be(compound, Setting).

%! prolog_to_os_filename(?Path, ?Native)
%  The two are equal, since the system writes paths as Prolog does.
prolog_to_os_filename(Path, Path).

%! predicate_options(+Indicator, +Position, +Options)
%  Documents the options that a predicate takes. They are not checked.
predicate_options(_, Position, Options) :- must_be(positive_integer, Position), must_be(list, Options).
