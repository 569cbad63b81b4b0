% Mode inference: the entries for `ronri modes`, and the goals that run under `--verify-modes`.

:- module('$modes', [
    '$modes_command'/5, '$explain_command'/3, '$infer_program_modes'/4, '$infer_modes'/2, '$verified'/1
]).

'$modes_command'(Files, Heads, Goals, Algorithm, AsJson) :-
    catch(('$infer_program_modes'(Files, Heads, Goals, Algorithm), '$write_modes'(AsJson)), Ball, '$stopped'(Ball)).

'$explain_command'(Files, Heads, Indicator) :-
    catch(( '$infer_program_modes'(Files, Heads, [], bi),
            given_head(Indicator, Files, Head),
            '$explain'(Head)
          ), Ball, '$stopped'(Ball)).

% Loads Files without running them, and analyses them from their own entries and from the texts
% of some heads with modes and some goals.
'$infer_program_modes'(Files, HeadTexts, GoalTexts, Algorithm) :-
    assertz(system:'$checking'),
    '$load_program'(Files),
    findall(modes(Head), (member(Text, HeadTexts), given_head(Text, Files, Head)), Given),
    findall(modes(Head), ('$declared_modes'(Module:Heads), declared_head(Heads, Module, Head)), Declared),
    append(Given, Declared, Stated),
    findall(modes(Head), (export_head(Files, Head), \+ is_stated(Head, Stated)), Exported),
    findall(goal(Goal), ('$skipped_directive'(Directive), initial_goal(Directive, Goal)), Initial),
    findall(goal(Goal), ('$skipped_directive'(Goal), \+ initial_goal(Goal, _)), Others),
    findall(goal(user:Goal), (member(Text, GoalTexts), '$goal_from_text'(Text, Goal)), Asked),
    append([Asked, Initial, Stated, Exported], Entries0),
    (   Entries0 == [] -> Entries = [roots|Others] ; append(Entries0, Others, Entries) ),
    '$infer_modes'(Entries, Algorithm).

% Loads the libraries that the analysis runs into, until it can finish.
'$infer_modes'(Entries, Algorithm) :-
    '$analyse_modes'(Entries, Algorithm, Unloaded),
    (   Unloaded == []
    ->  true
    ;   forall(member(Goal, Unloaded), once(('$is_defined'(Goal) ; '$autoload'(Goal)))),
        '$infer_modes'(Entries, Algorithm)
    ).

% An entry without a module may be private to one of the files.
given_head(Text, Files, Module:Head) :-
    user:atom_to_term(Text, Term, _),
    strip_module(user:Term, Named, Plain),
    (   nonvar(Plain), Plain = Name/Arity, atom(Name), integer(Arity), Arity >= 0
    ->  open_head(Name/Arity, Head)
    ;   must_be(callable, Plain), Head = Plain
    ),
    (   ( Module = Named ; Term \= _:_, file_module(Files, Module) ), '$is_defined'(Module:Head)
    ->  true
    ;   functor(Head, Missing, Count),
        throw(error(existence_error(procedure, Missing/Count), _))
    ).

declared_head(Heads, Module, Head) :-
    callable(Heads),
    (   ( Heads = (First, Rest) ; Heads = [First|Rest] )
    ->  ( declared_head(First, Module, Head) ; declared_head(Rest, Module, Head) )
    ;   Heads =.. [Name|Words],
        findall(Mode, (member(Word, Words), declared_mode(Word, Mode)), Modes),
        Plain =.. [Name|Modes],
        Head = Module:Plain,
        '$is_defined'(Head)
    ).

% A declaration may say more than the analysis reads, as in `+list` or `*`.
declared_mode(Word, Mode) :-
    (   callable(Word), functor(Word, Mode, _), memberchk(Mode, [c, f, +, ++, -, --]) -> true ; Mode = d ).

export_head(Files, Module:Head) :-
    file_module(Files, Module),
    '$module_exports'(Module, Exports),
    member(Indicator, Exports),
    open_head(Indicator, Head).

file_module(Files, Module) :-
    member(Spec, Files),
    '$source_path'(Spec, File),
    '$file_module'(File, Module).

open_head(Name/Arity, Head) :-
    functor(Head, Name, Arity),
    Head =.. [_|Modes],
    maplist(=(d), Modes).

is_stated(Module:Head, Stated) :-
    functor(Head, Name, Arity),
    member(modes(Owner:Other), Stated),
    memberchk(Owner, [user, Module]),
    functor(Other, Name, Arity).

initial_goal(Module:Directive, Module:Goal) :-
    nonvar(Directive),
    ( Directive = initialization(Goal) ; Directive = initialization(Goal, _) ).

% Calls Goal with what the analysis proves of it checked. What runs between its solutions is not its doing.
'$verified'(Goal) :-
    (   '$infer_modes'([goal(Goal)], si2), '$start_verifying'
    ->  call_cleanup(Goal, ('$stop_verifying', Finished = true)),
        (   Finished == true -> true ; '$check_calls'(false) ; '$check_calls'(true), fail )
    ;   call(Goal)
    ).

watched(Id, Module, Goal, Exits) :-
    '$let_pass'(Id),
    call(Module:Goal),
    '$check_exit'(Id, Goal, Exits).

watched_det(Id, Module, Goal, Exits) :-
    (   watched(Id, Module, Goal, Exits) *-> true ; '$check_failure'(Id, Goal) ).
