% What `ronri build` needs to know of a program without running it: the files that it loads, and the
% goals that start it. The program is loaded as for `ronri check`, except that the directives which only
% prepare for loading do run.

:- module('$build', ['$build'/4, '$run_preparation'/1]).

% Files starts with the absolute name of File. Fails if the program has errors.
'$build'(File, Given, Files, Goals) :-
    assertz(system:'$checking'),
    assertz(system:'$building'),
    catch(plan(File, Given, Files, Goals), Ball, '$stopped'(Ball)).

plan(File, Given, [Main|Others], Goals) :-
    '$load_program'([File]),
    '$source_path'(File, Main),
    file_directory_name(Main, Folder),
    load_the_rest(Folder),
    forall(unknown_load(Folder, Warning), print_message(warning, Warning)),
    '$message_count'(error, 0),
    goals(Given, Goals),
    findall(Other, ( ( source_file(Other) ; system:'$included'(_, Other, _) ), on_disk(Other) ), Others).

on_disk(File) :- is_absolute_file_name(File), exists_file(File).

% The files that clauses and skipped directives name are loaded too, for those that they name in turn.
load_the_rest(Folder) :-
    findall(Module:File,
            ( later_load(Module:Spec, Place), ground(Spec), located(Spec, Place, Folder, File),
              on_disk(File), \+ source_file(File)
            ), Files),
    forall(member(File, Files), '$must'(load_files(File, [if(not_loaded), imports([])]), 1)),
    (   Files == [] -> true ; load_the_rest(Folder) ).

unknown_load(Folder, Warning) :-
    later_load(_:Spec, Place),
    (   \+ ground(Spec)
    ->  Warning = computed_load(Place)
    ;   Spec \== user, \+ located(Spec, Place, Folder, _), \+ exists_source(Spec),
        Warning = missing_load(Spec, Place)
    ).

later_load(Module:Spec, Place) :-
    '$program_call'(Caller:Goal, Place),
    loads(Goal, Qualified),
    strip_module(Caller:Qualified, Owner, Specs),
    (   is_list(Specs) -> member(One, Specs) ; One = Specs ),
    strip_module(Owner:One, Module, Spec).

loads([File|Files], [File|Files]).
loads(Goal, Files) :-
    Goal =.. [Name, Files|Options],
    memberchk(Name, [consult, ensure_loaded, load_files, reconsult, reexport, use_module]),
    \+ ( Options = [List], is_list(List), member(Option, List), subsumes_term(stream(_), Option) ).

located(Spec, Place, Folder, File) :-
    (   Place = clause(Caller, _, _), file_directory_name(Caller, Beside), member(Base, [Beside, Folder]),
        \+ functor(Spec, _, 1), '$source_path'(Base/Spec, File)
    ->  true
    ;   '$source_path'(Spec, File)
    ).

% A goal that a directive runs anyway is not run again, and one that is given replaces the main goal.
goals([], Goals) :-
    (   '$skipped_directive'(_:initialization(_, When)), When == main -> Goals = []
    ;   ( current_predicate(user:main/0) ; current_predicate(user:main/1) ) -> goals([main], Goals)
    ;   '$skipped_directive'(_) -> Goals = []
    ;   print_message(error, nothing_to_run), fail
    ).
goals([Text|Texts], Goals) :-
    maplist(known_goal, [Text|Texts]),
    exclude(starts_itself, [Text|Texts], Needed),
    append(Needed, [halt], Goals).

known_goal(Text) :-
    '$must'('$goal_from_text'(Text, Goal), 2),
    forall(( '$called'(user:Goal, Module:Called), \+ predicate_property(Module:Called, defined) ),
           ( functor(Called, Name, Arity), print_message(error, undefined_call(Module:Name/Arity, none)) )),
    '$message_count'(error, 0).

starts_itself(Text) :-
    user:atom_to_term(Text, Goal, _),
    '$skipped_directive'(Directive),
    (   Directive = _:initialization(Started) ; Directive = _:Started ),
    Started == Goal, !.

% Runs a directive if all that it can reach is harmless. One that calls the program's own predicates
% runs only if it has to do with loading, since any other may be the program's real work.
'$run_preparation'(Directive) :-
    reached([Directive], [], Own, Goals),
    (   member(Goal, Goals), prepares(Goal) -> Prepares = true ; Prepares = false ),
    (   Prepares == true -> true ; Own == [] ),
    forall(member(Other, Goals), ( harmless(Other) ; Own-Prepares == []-true, prints(Other) )),
    with_output_to(string(_), ignore(Directive)).

% Own are the predicates of the program that some goals can reach, and Goals are the calls of others.
reached([], Own, Own, []).
reached([Goal|Pending], Seen, Own, Goals) :-
    findall(Called, '$called'(Goal, Called), Calls),
    foldl(follow, Calls, Seen-Pending-Goals, More-Longer-Rest),
    reached(Longer, More, Own, Rest).

follow(Module:Goal, Seen-Pending-Goals, More-Longer-Rest) :-
    functor(Goal, Name, Arity),
    (   memberchk(Module:Name/Arity, Seen)
    ->  More-Longer-Rest = Seen-Pending-Goals
    ;   '$is_defined'(Module:Goal), '$source_rules'(Module:Goal, Rules)
    ->  findall(Body, member(rule(_, _-Body), Rules), Bodies), append(Bodies, Pending, Longer),
        More-Rest = [Module:Name/Arity|Seen]-Goals
    ;   More-Longer-Goals = Seen-Pending-[Goal|Rest]
    ).

prepares(Goal) :-
    functor(Goal, Name, _),
    (   '$declares'(Name) -> true
    ;   asserts(Name), arg(1, Goal, Clause), nonvar(Clause),
        strip_module(Clause, _, Plain), callable(Plain), functor(Plain, Path, _),
        memberchk(Path, [file_search_path, library_directory])
    ).

asserts(Name) :- memberchk(Name, [assert, asserta, assertz, retract, retractall]).

prints(Goal) :-
    functor(Goal, Name, Arity),
    memberchk(Name/Arity, [format/1, format/2, nl/0, print/1, write/1, writeln/1, writeq/1]).

harmless(Goal) :-
    functor(Goal, Name, _),
    (   '$declares'(Name) -> true
    ;   asserts(Name) -> true
    ;   Goal = format(Sink, _, _) -> compound(Sink)
    ;   memberchk(Name, [
            ',', ;, ->, *->, \+, !, =, \=, ==, \==, =.., absolute_file_name, access_file, append, atom,
            atom_concat, atom_string, atomic_list_concat, catch, current_op, current_predicate,
            current_prolog_flag, directory_file_path, directory_files, exists_directory, exists_file,
            exists_source, expand_file_name, fail, false, file_base_name, file_directory_name,
            file_name_extension, findall, forall, ignore, maplist, member, memberchk, nb_getval, nb_setval,
            nonvar, once, prolog_load_context, source_file, source_location, string_concat, sub_atom, true, var
        ])
    ).
