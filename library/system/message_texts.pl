% The words of the system's messages. Each says where, what, and what to try.

:- module('$message_texts', ['$message'//2, '$callers'//1]).

% Frames are the callers of the goal that raised an error, innermost first.
'$message'(error(Formal, Context), Frames) --> !, error(Formal, Context, Frames).
'$message'(Term, _) --> message(Term), !.
'$message'(Ball, Frames) -->
    { Frames \== none },
    ['uncaught exception: '], term(Ball),
    raised_in(Frames, goal(throw/1)).

message(format(Format, Arguments)) --> [Format-Arguments].
message(debug(Format, Arguments)) --> [Format-Arguments].
message(welcome) -->
    { current_prolog_flag(version_data, ronri(Major, Minor, Patch, _)) },
    ['Ronri ~w.~w.~w. Type "help." for help and "halt." to leave.'-[Major, Minor, Patch], nl].
message(break(begin)) --> ['Break: end the input to go on.'].
message(break(end)) --> ['End of break.'].
message('$interrupt') --> [interrupted].
message('$aborted') --> [aborted].
message(time_limit_exceeded) --> ['time limit exceeded'].
message(time_limit_exceeded(_)) --> ['time limit exceeded'].
message(goal_failed(Kind, Goal)) --> { plain(Goal, Plain) }, ['~w failed: '-[Kind]], term(Plain).
message(reloaded(File)) --> { '$short_path'(File, Path) }, ['reloaded ~w'-[Path]].
message(unclosed_condition) --> ['this `:- if` has no `:- endif`'].
message(unmatched_condition(Name)) --> ['this `:- ~w` has no `:- if`'-[Name]].
message(singletons(_, Names)) -->
    { Names = [First|Others], atomic_list_concat(Names, ', ', Text) },
    ( { Others == [] } -> ['singleton variable ~w'-[Text]] ; ['singleton variables ~w'-[Text]] ),
    inside(variables(Names)),
    (   { prolog_load_context(variable_names, Bindings),
          findall(Name, (member(Name = _, Bindings), Name \== First, \+ sub_atom(Name, 0, _, _, '_')), Known),
          '$similar_names'(First, Known, [Meant|_]) }
    ->  [label('did you mean ~w?'-[Meant])]
    ;   [label('write _~w if it is meant to occur once'-[First])]
    ).
message(discontiguous(Indicator, Previous)) -->
    { Indicator = _:Name/_, plain(Indicator, Plain), plain(Previous, Between) },
    ['the clauses of ~q are not together'-[Plain]],
    inside(head(Name)),
    [label('this one follows a clause of ~q'-[Between])],
    [help('move it, or declare `:- discontiguous(~q).`'-[Plain])].
message(redefined(Indicator, File)) -->
    { Indicator = _:Name/_, plain(Indicator, Plain), '$short_path'(File, Path) },
    ['this replaces the definition of ~q in ~w'-[Plain, Path]],
    inside(head(Name)),
    [help('to keep both, declare `:- multifile(~q).` in each file'-[Plain])].
message(overrides_import(Indicator, From)) -->
    { plain(Indicator, Plain) },
    ['the local definition of ~q hides the one from module ~q'-[Plain, From]].
message(import_conflict(Indicator, From, Kept)) -->
    { plain(Indicator, Plain) },
    ['~q is not imported from ~q, because it already comes from ~q'-[Plain, From, Kept]],
    [help('leave one out with except/1, or rename it with `as`')].
message(not_transparent(Indicators)) -->
    ['module_transparent has no effect on ~q'-[Indicators]],
    [help('to receive the module of the caller, declare the arguments with meta_predicate')].
message(import_private(_, From:Indicator)) --> ['module ~q does not export ~q'-[From, Indicator]].
message(undefined_export(Module, Indicator)) -->
    ['module ~q exports ~q but does not define it'-[Module, Indicator]].
message(undefined_call(Module:Name/Arity, Place)) -->
    { plain(Module:Name/Arity, Plain) },
    ['unknown procedure ~q'-[Plain], place(inside(Place, goal(Name/Arity)))],
    suggestion(Module, Name, Arity).
message(missing_font(Lack, Package)) -->
    (   { Lack = family(Family) } -> ['the font ~q is not installed, so the usual one stands in'-[Family]]
    ;   { Lack = character(Character) }, ['no installed font has the character ~w'-[Character]]
    ),
    [help('install a font package, such as ~w on Debian and Ubuntu'-[Package])].
message(computed_load(Place)) -->
    ['the executable may lack the file that this loads, whose name is computed', place(Place)],
    [help('if the file belongs to the program, name it or its folder with --include')].
message(missing_load(Spec, Place)) -->
    ['the executable will not hold ~q, which does not exist'-[Spec], place(Place)].
message(nothing_to_run) -->
    ['the program has no goal to start with', help('define main/0, or name a goal with -g')].
message(declaration_dropped(broken_declaration(Indicator, Promise, Culprit), Place-_)) -->
    broken(Indicator, Promise, Culprit),
    [place(Place), help('the predicate goes on in the general store, and nothing is lost')].
message(contradiction(Indicator, Promise, Culprit, Place)) -->
    broken(Indicator, Promise, Culprit),
    { functor(Culprit, Name, Arity) },
    [place(inside(Place, goal(Name/Arity)))].
message(faulty_declaration(Indicator, Fault, Place)) -->
    { plain(Indicator, Plain) },
    ['the declaration of ~q '-[Plain]], declaration_fault(Fault), [place(Place)].
message(no_help(Name, Arity)) -->
    ( { var(Arity) } -> ['no help on ~q'-[Name]] ; ['no help on ~q'-[Name/Arity]] ),
    suggestion(system, Name, Arity).

broken(Indicator, Promise, Culprit) -->
    { plain(Indicator, Plain) },
    term(Culprit), [' breaks the declaration of ~q: '-[Plain]], promise(Promise).

promise(excl([Position])) --> !, ['another clause has the same argument ~d'-[Position]].
promise(excl(Positions)) --> !, ['another clause has the same arguments ~w'-[Positions]].
promise(type(Position)) --> !, ['argument ~d is not of its type'-[Position]].
promise(in(Position)) --> !, ['argument ~d must be ground'-[Position]].
promise(Property) -->
    (   { Property =.. [Name, Value] ; memberchk(Property, [call, modify]), Name = Property, Value = explicit }
    ->  ['it says ~w=~w'-[Name, Value]]
    ;   ['it says ~w'-[Property]]
    ).

declaration_fault(contradiction) --> ['gives a property two values'].
declaration_fault(no_argument(Name)) --> ['has no argument named ~q'-[Name]].
declaration_fault(undefined) --> ['names a predicate that is not defined or updated anywhere'].
declaration_fault(static_but_dynamic) --> ['says static, but the predicate is dynamic'].

inside(Part) --> ( { '$term_place'(Place) } -> [place(inside(Place, Part))] ; [] ).

plain(Qualified, Plain) :-
    (   nonvar(Qualified), Qualified = Module:Term, Module == user -> plain(Term, Plain) ; Plain = Qualified ).

term(Term) -->
    { copy_term_nat(Term, Copy),
      ( acyclic_term(Copy) -> term_singletons(Copy, Singletons) ; Singletons = [] ),
      maplist(blank, Singletons, Names),
      term_variables(Singletons-Copy, Variables),
      append(Singletons, Shared, Variables),
      numbervars(Shared, 0, _),
      Options = [quoted(true), numbervars(true), portray(true), max_depth(12), spacing(next_argument)] },
    (   { is_dict(Copy) }
    ->  % Whether a dict has its own notation depends on the dialect of the module that writes it.
        { user:format(atom(Text), '~W', [Copy, [variable_names(Names)|Options]]) }, ['~w'-[Text]]
    ;   ['~W'-[Copy, [variable_names(Names)|Options]]]
    ).

blank(Variable, '_' = Variable).

error(Formal, _, _) --> { var(Formal) }, !, ['unknown error'].
error(syntax_error(What), Context, _) --> !,
    { atom(What) -> atomic_list_concat(Words, '_', What), atomic_list_concat(Words, ' ', Spaced) ; Spaced = What },
    { atom(What), \+ sub_atom(What, _, _, _, ' ') -> Text = Spaced ; Text = What },
    ['syntax error: ~w'-[Text]],
    syntax_place(Context).
error(existence_error(procedure, Indicator), _, Frames) -->
    { qualified(Indicator, _, Name, Arity), lacking(Predicates, Title, Help), memberchk(Name/Arity, Predicates) }, !,
    [Title, help(Help)],
    ( { '$call_site'(Name/Arity, Frames, Place) } -> [place(inside(Place, goal(Name/Arity)))] ; inside(goal(Name/Arity)) ).
error(existence_error(procedure, Indicator), _, Frames) -->
    { qualified(Indicator, Module, Name, Arity) }, !,
    ['unknown procedure ~q'-[Indicator]],
    (   { '$call_site'(Name/Arity, Frames, Place) ; '$any_call_site'(Module:Name/Arity, Place) }
    ->  [place(inside(Place, goal(Name/Arity)))]
    ;   inside(goal(Name/Arity))
    ),
    suggestion(Module, Name, Arity).
error(Formal, Context, Frames) -->
    ( prolog:error_message(Formal) -> [] ; formal(Formal) -> [] ; term(Formal) ),
    ( { nonvar(Context), Context = context(Culprit, Words) } -> context(Culprit, Words, Frames) ; [] ),
    ( dialect_advice(Formal, Context, Frames) -> [] ; advice(Formal) -> [] ; [] ).

% Features of other systems that Ronri lacks, by the predicates with which a program asks for them.
lacking(['$debug_watch'/1, '$profile_start'/0], 'this executable has no debugger or profiler',
        'build it with the feature `debug`').
lacking([thread_create/2, thread_create/3, engine_create/3], 'threads and engines are not supported',
        'call the goal directly, or start a process with process_create/3').
lacking([reset/3, shift/1], 'delimited continuations are not supported', 'catch/3 and throw/1 give an early exit').
lacking([($)/0], 'a `$` that stands alone works only in the body of a `=>` rule', 'write `!, $(Goals)`').

qualified(Indicator, Module, Name, Arity) :-
    ground(Indicator),
    (   Indicator = Module:Name/Arity -> true ; Indicator = Name/Arity, Module = user ),
    atom(Module), atom(Name), integer(Arity).

syntax_place(Context) -->
    (   { nonvar(Context), Context = stream(Stream, Line, Column, _), stream_file(Stream, File) }
    ->  [place(point(File, Line, Column))]
    ;   { nonvar(Context), Context = file(File, Line, Column, _) }
    ->  [place(point(File, Line, Column))]
    ;   { nonvar(Context), Context = string(Text, Offset) }
    ->  [place(text(Text, Offset))]
    ;   { nonvar(Context), Context = context(_, Words), nonvar(Words) }
    ->  [note('~w'-[Words])]
    ;   []
    ).

stream_file(Stream, File) :-
    (   prolog_load_context(stream, Stream) -> prolog_load_context(file, File)
    ;   catch(stream_property(Stream, file_name(File)), error(_, _), fail)
    ).

context(Culprit, Words, Frames) -->
    ( { nonvar(Words), Words \== '' } -> [' (~w)'-[Words]] ; [] ),
    (   { qualified(Culprit, _, Name, Arity), Name \== load_files }
    ->  [', in ~q/~w'-[Name, Arity]],
        raised_in(Frames, goal(Name/Arity))
    ;   raised_in(Frames, goal(throw/1))
    ).

raised_in(Frames, Part) -->
    (   { Frames = [frame(_, Place, raised)|_], Place \== none } -> [place(inside(Place, Part))]
    ;   { Frames == [] } -> inside(Part)
    ;   []
    ).

formal(instantiation_error) --> ['arguments are not sufficiently instantiated'].
formal(uninstantiation_error(Term)) --> ['expected an unbound variable, found '], term(Term).
formal(assertion_error(Reason, Goal)) -->
    { plain(Goal, Plain) },
    ['the assertion '], term(Plain),
    ( { Reason = error(Formal, _) } -> [' raised '], term(Formal) ; [' failed'] ).
formal(type_error(evaluable, Name/0)) --> !, term(Name), [' is not a number or an arithmetic constant'].
formal(type_error(evaluable, Term)) --> !, ['unknown arithmetic function '], term(Term).
formal(type_error(Type, Term)) --> ['type error: expected '], term(Type), [', found '], term(Term).
formal(domain_error(Domain, Term)) --> ['domain error: expected '], term(Domain), [', found '], term(Term).
formal(existence_error(source_sink, Spec)) --> !, ['cannot find the file '], term(Spec).
formal(existence_error(display, '')) --> !, ['there is no display for a window'].
formal(existence_error(display, Name)) --> !, ['cannot use the display '], term(Name).
formal(existence_error(window, any)) --> !, ['there is no window to wait for'].
formal(duplicate_key(Key)) --> ['a dict cannot have the key '], term(Key), [' twice'].
formal(existence_error(matching_rule, Goal)) --> !, ['no rule matches '], term(Goal).
formal(existence_error(Kind, Term)) --> ['~w '-[Kind]], term(Term), [' does not exist'].
formal(existence_error(Kind, Term, Set)) --> formal(existence_error(Kind, Term)), [' in '], term(Set).
formal(permission_error(Action, incomplete_table, Goal)) -->
    { table_obstacle(Action, Title, _) }, !,
    ['~w through a loop: the tabled call '-[Title]], term(Goal), [' depends on its own outcome'].
formal(permission_error(parallelise, side_effect, Call)) --> !,
    ['a parallel search cannot call '], term(Call), [', which has side effects'].
formal(permission_error(Action, Kind, Term)) -->
    { atomic_list_concat(Words, '_', Kind), atomic_list_concat(Words, ' ', Text) },
    ['no permission to ~w ~w '-[Action, Text]], term(Term).
formal(representation_error(character)) --> !, ['the text does not fit its encoding'].
formal(representation_error(Limit)) --> ['cannot represent this: the limit is ~w'-[Limit]].
formal(evaluation_error(zero_divisor)) --> !, ['division by zero'].
formal(evaluation_error(undefined)) --> !, ['the result of the arithmetic is undefined'].
formal(evaluation_error(What)) --> ['arithmetic error: ~w'-[What]].
formal(resource_error(private_table_space)) --> !, ['out of table space'].
formal(resource_error(What)) --> ['out of ~w'-[What]].
formal(io_error(Operation, _)) --> ['cannot ~w'-[Operation]].
formal(process_error(Program, Status)) --> ['the program '], term(Program), [' ended with '], term(Status).
formal(determinism_error(Goal, _, Found, _)) -->
    { plain(Goal, Plain) },
    ['the deterministic goal '], term(Plain),
    ( { Found == fail } -> [' failed'] ; [' left a choice point'] ).
formal(sql_error(Kind, _, Reason)) -->
    ( { Kind == connection } -> ['no database connection: ~w'-[Reason]] ; ['database error: ~w'-[Reason]] ).
formal(system_error) --> ['system error'].
formal(broken_declaration(Indicator, Promise, Culprit)) --> broken(Indicator, Promise, Culprit).
formal(format(Text)) --> ['format error: ~w'-[Text]].
formal(assertion_failed(Goal)) --> { plain(Goal, Plain) }, ['assertion failed: '], term(Plain).

% What can stand between a call of an incomplete table and the answer that it leads to.
table_obstacle(negate, negation, 'negation must be stratified: what is negated may not call back the negating call').
table_obstacle(cut, 'a cut or condition', 'remove the cut, or keep one answer with a mode such as `first`').
table_obstacle(aggregate, 'gathering solutions', 'let the table do it, with a mode such as `min`, `max` or `lattice`').
table_obstacle(suspend, 'a cleanup or delayed goal', 'move it outside the recursion').

advice(permission_error(Action, incomplete_table, _)) --> { table_obstacle(Action, _, Help) }, [help(Help)].
advice(resource_error(private_table_space)) -->
    { current_prolog_flag(table_space, Limit) },
    [help('look for calls or answers that grow without end, or raise the flag table_space from ~D bytes'-[Limit])].
advice(resource_error(memory)) -->
    { current_prolog_flag(stack_limit, Limit), Megabytes is Limit >> 20 },
    [help('look for a recursion without end, or raise --stack-limit from ~wm'-[Megabytes])].
advice(permission_error(modify, static_procedure, Indicator)) -->
    { qualified(Indicator, Module, Name, Arity), functor(Head, Name, Arity) },
    (   { predicate_property(Module:Head, built_in) }
    ->  [help('this predicate is part of ISO Prolog; choose another name')]
    ;   [help('declare `:- dynamic(~q).` before its clauses'-[Indicator])]
    ).

dialect_advice(Formal, Context, Frames) -->
    { ( Frames = [frame(Module:_, _, _)|_] -> true ; '$current_source_module'(Module) ),
      Module:current_prolog_flag(dialect, iso),
      ( subsumes_term(context(_/_, _), Context) -> arg(1, Context, Culprit) ; Culprit = none ),
      swi_avoids(Formal, Culprit, Reason) },
    [help('the swi dialect ~w: use `:- expects_dialect(swi).` or --dialect swi'-[Reason])].

% Syntax and arithmetic say this in their own errors.
swi_avoids(type_error(_, Codes), _, 'reads text in double quotes as a string') :-
    is_list(Codes), Codes = [_, _|_],
    forall(member(Code, Codes), (integer(Code), Code >= 32, Code =< 0x10ffff)).
swi_avoids(type_error(character, Code), Name/2, 'takes codes in place of characters here') :-
    integer(Code),
    memberchk(Name, [atom_chars, number_chars]).
swi_avoids(instantiation_error, arg/3, 'lets arg/3 enumerate positions').
swi_avoids(permission_error(access, private_procedure, _), clause/2, 'lets clause/2 see static predicates').
swi_avoids(permission_error(modify, static_procedure, _), abolish/1, 'lets abolish/1 remove static predicates').
swi_avoids(permission_error(input, past_end_of_stream, _), _, 'goes on reading end_of_file').
swi_avoids(permission_error(_, binary_stream, _), _, 'allows text on a binary stream').
swi_avoids(permission_error(_, text_stream, _), _, 'allows bytes on a text stream').
swi_avoids(domain_error(prolog_flag, _), _, 'accepts unknown flags').
swi_avoids(domain_error(Domain, Option), _, 'ignores options that it does not know') :-
    memberchk(Domain, [stream_option, close_option, read_option, write_option]),
    compound(Option).

suggestion(Module, Name, Arity) -->
    (   { '$similar_predicates'(Module, Name, Arity, Similar), Similar \== [] }
    ->  { findall(Text, (member(Indicator, Similar), format(atom(Text), '~q', [Indicator])), Texts),
          atomic_list_concat(Texts, ' or ', Choices) },
        [label('did you mean ~w?'-[Choices])]
    ;   []
    ).

% A run of frames of one clause is shown once.
'$callers'(Frames) -->
    { findall(Indicator-Place, member(frame(Indicator, Place, _), Frames), Calls), clumped(Calls, Runs) },
    callers(Runs, 8).

callers([(Indicator-Place)-Count|Runs], Room) -->
    { plain(Indicator, Plain) },
    ['in ~q'-[Plain]],
    (   { Place = clause(File, Line, _) }
    ->  { '$short_path'(File, Path) }, [' at ~w:~w'-[Path, Line]]
    ;   []
    ),
    ( { Count > 1 } -> [', recursively'] ; [] ),
    (   { Runs == [] } -> []
    ;   { Room =:= 1 } -> [nl, 'and so on']
    ;   { Left is Room - 1 }, [nl], callers(Runs, Left)
    ).
