% The source of a running clause: its text, the names of its variables and the places of its goals.
% A stored clause has only a file and a line, so the rest is found by reading it again.
%
% A running clause is clause(Module, Head, Body, origin(Reference, File:Line, Number, Stored)), with `[]` for
% a missing place. A path lists the argument numbers that lead from its body to a goal, last first.
% A place is place(File, Line, Column, EndLine, EndColumn), counted from 1.

:- module('$debug_source', []).

:- export((
    goal_arguments/2, written_clause/3, clause_lines/3, clause_bindings/2, clause_place/3, starts_line/3,
    breakable_line/3, file_term/4, text_goal/4
)).

% known(Reference, Source), where Source is source(Written, Names, Whole, Parts). Written is the term
% that was read and Whole its place. Parts has part(Path, Goal, Place) for the head, whose path is `head`,
% and for each goal that the stored clause shares with the source.
:- dynamic(known/2).

% The arguments of a built-in that the debugger follows as goals of the calling clause.
goal_arguments(\+ _, [1]).
goal_arguments(not(_), [1]).
goal_arguments(call(_), [1]).
goal_arguments(once(_), [1]).
goal_arguments(ignore(_), [1]).
goal_arguments(time(_), [1]).
goal_arguments(catch(_, _, _), [1, 3]).
goal_arguments(forall(_, _), [1, 2]).
goal_arguments(findall(_, _, _), [2]).
goal_arguments(findall(_, _, _, _), [2]).
goal_arguments(bagof(_, _, _), [2]).
goal_arguments(setof(_, _, _), [2]).
goal_arguments(aggregate_all(_, _, _), [2]).
goal_arguments(limit(_, _), [2]).
goal_arguments(call_cleanup(_, _), [1]).
goal_arguments(setup_call_cleanup(_, _, _), [1, 2]).
goal_arguments(with_output_to(_, _), [2]).
goal_arguments(call_with_time_limit(_, _), [2]).

construct((_, _), [1, 2]).
construct((_ ; _), [1, 2]).
construct('|'(_, _), [1, 2]).
construct((_ -> _), [1, 2]).
construct((_ *-> _), [1, 2]).
construct(_:_, [2]).
construct(_^_, [2]).
construct(!, []).
construct(true, []).

% written_clause(+Clause, -Written, -Names): the clause as its author wrote it, with a name for every variable.
written_clause(Clause, Written, Names) :-
    source(Clause, source(Written, Given, _, _)),
    term_variables(Written, Variables),
    maplist(anonymous, Variables, Blanks),
    append(Given, Blanks, Names).

anonymous(Variable, '_' = Variable).

% clause_lines(+Clause, -FirstLine, -Lines): the lines of the file that hold the clause.
clause_lines(Clause, First, Lines) :-
    source(Clause, source(_, _, place(File, First, _, Last, _), _)),
    clause_text(File, First, Text),
    split_string(Text, '\n', '\r', All),
    Count is Last - First + 1,
    length(Lines, Count),
    append(Lines, _, All),
    !.

% clause_bindings(+Clause, -Bindings): Name = Value for each variable of the source.
clause_bindings(Clause, Bindings) :-
    source(Clause, source(_, Names, _, Parts)),
    (   Names == [] -> Bindings = []
    ;   foldl(part_values(Clause), Parts, Values, []),
        convlist(binding(Values), Names, Bindings)
    ).

part_values(clause(_, Head, Body, _), part(Path, Written, _), Values, Rest) :-
    (   ( Path == head -> Running = Head ; goal_at(Path, Body, Running) )
    ->  values(Written, Running, Values, Rest)
    ;   Values = Rest
    ).

goal_at([], Body, Body).
goal_at([Position|Path], Body, Goal) :- goal_at(Path, Body, Outer), compound(Outer), arg(Position, Outer, Goal).

values(Written, Running) -->
    (   { var(Written) } -> [Written-Running]
    ;   { compound(Written), compound(Running),
          compound_name_arguments(Written, Name, Writtens), compound_name_arguments(Running, Name, Runnings),
          same_length(Writtens, Runnings) }
    ->  foldl(values, Writtens, Runnings)
    ;   []
    ).

binding(Values, Name = Variable, Name = Value) :- member(Other-Value, Values), Other == Variable, !.

% clause_place(+Clause, +Path, -Place): the place of a goal, or of the nearest thing around it that has one.
clause_place(Clause, Path, Place) :-
    Clause = clause(_, _, _, origin(_, File:Line, _, _)),
    source(Clause, source(_, _, _, Parts)),
    (   ( append(_, Outer, Path) ; Outer = head ), memberchk(part(Outer, _, Found), Parts), Found \== none
    ->  Place = Found
    ;   Place = place(File, Line, 1, Line, 1)
    ).

% starts_line(+Clause, +Path, -Line): the head or goal at Path is the clause's first on its line.
starts_line(Clause, Path, Line) :-
    source(Clause, source(_, _, _, Parts)),
    memberchk(part(Path, _, place(_, Line, _, _, _)), Parts),
    memberchk(part(First, _, place(_, Line, _, _, _)), Parts),
    First == Path.

source(clause(Module, _, _, origin(Reference, Place, _, Stored)), Source) :-
    (   known(Reference, Known) -> Source = Known
    ;   Place = File:Line, is_unchanged(File), find_source(File, Line, Module, Stored, Found)
    ->  (   Reference == none -> true ; assertz(known(Reference, Found)) ),
        Source = Found
    ;   stand_in(Stored, Source)
    ).

is_unchanged(File) :-
    \+ ( ( system:'$source'(File, Time, _, _) ; system:'$included'(_, File, Time) ), \+ '$source_time'(File, Time) ).

% A clause without a source gets letters for names.
stand_in(Stored, source(Written, Names, none, [part(head, Head, none), part([], Body, none)])) :-
    copy_term_nat(Stored, (Head :- Body)),
    (   Body == true -> Written = Head ; Written = (Head :- Body) ),
    term_variables(Written, Variables),
    foldl(letter, Variables, Names, 0, _).

letter(Variable, Name = Variable, Count, Next) :-
    format(atom(Name), '~W', ['$VAR'(Count), [numbervars(true)]]),
    Next is Count + 1.

% Of several clauses on a line it takes the one most like the stored clause, which expansion may have changed.
find_source(File, Line, Module, (Head :- Body), source(Written, Names, Whole, [HeadPart|Parts])) :-
    \+ subsumes_term(throw(error(existence_error(matching_rule, _), _)), Body),
    clauses_on_line(File, Line, Module, Reads),
    (   Likeness = (=@=) ; Likeness = subsumes_term ; Likeness = same_predicate ),
    member(read(Written, Names, Whole, Meaning, [HeadPart|Placed]), Reads),
    call(Likeness, Meaning, (Head :- Body)),
    !,
    % The goals that an expansion adds mostly come first, so the two are matched from the end.
    goals(Body, none, [], Stored, []),
    maplist(reverse, [Stored, Placed], [StoredBackwards, PlacedBackwards]),
    align(StoredBackwards, PlacedBackwards, same_functor, Pairs),
    foldl(stored_part, Pairs, [], Parts).

stored_part(part(Path, _, _)-part(_, Goal, Place), Parts, [part(Path, Goal, Place)|Parts]).

same_predicate((Head :- _), (Other :- _)) :- same_functor(Head, Other).

same_functor(Goal, Other) :- functor(Goal, Name, Arity), functor(Other, Name, Arity).

% Pairs each part with the next of the others that it matches, if there is one.
align([], _, _, []).
align([Part|Parts], Others, Match, Pairs) :-
    Part = part(_, Goal, _),
    Other = part(_, Candidate, _),
    (   append(_, [Other|Later], Others), call(Match, Goal, Candidate)
    ->  Pairs = [Part-Other|More], align(Parts, Later, Match, More)
    ;   align(Parts, Others, Match, Pairs)
    ).

% A longer clause is shown without its source.
clause_text(File, Line, Text) :- '$source_text'(File, Line, 65536, Text).

clauses_on_line(File, Line, Module, Reads) :-
    clause_text(File, Line, Text),
    setup_call_cleanup(open_string(Text, Stream),
                       findall(Read, clause_on_line(Stream, Module, text(File, Line, Text), Read), Reads),
                       close(Stream)).

clause_on_line(Stream, Module, text(File, Line, Text), read(Written, Names, Whole, Meaning, Placed)) :-
    next_term(Stream, Module, Term, Start, End),
    (   Start > 1 -> !, fail ; End > 1 -> ! ; true ),
    Term = term(Written, Names, Layout),
    catch(meaning(Written, Layout, Meaning, Parts), error(_, _), fail),
    arg(2, Layout, Length),
    sub_string(Text, 0, Length, _, Own),
    findall(Offset, sub_string(Own, Offset, 1, _, '\n'), Breaks),
    maplist(placed(File, Line, Breaks), [part(whole, Written, Layout)|Parts], [part(_, _, Whole)|Placed]).

% Each term of a stream in turn, or `unreadable`, with its first and last lines.
next_term(Stream, Module, Term, Start, End) :-
    repeat,
    line_count(Stream, Before),
    Options = [module(Module), variable_names(Names), subterm_positions(Layout), term_position(Position)],
    (   catch(read_term(Stream, Written, Options), error(syntax_error(_), _), fail)
    ->  (   Written == end_of_file -> !, fail ; true ),
        Term = term(Written, Names, Layout),
        stream_position_data(line_count, Position, Start)
    ;   Term = unreadable, Start = Before
    ),
    line_count(Stream, End).

placed(File, First, Breaks, part(Path, Goal, Layout), part(Path, Goal, Place)) :-
    (   Layout == none -> Place = none
    ;   arg(1, Layout, From), arg(2, Layout, To),
        locate(Breaks, From, First, -1, Line, Column),
        locate(Breaks, To, First, -1, EndLine, EndColumn),
        Place = place(File, Line, Column, EndLine, EndColumn)
    ).

locate(Breaks, Offset, Line0, Previous, Line, Column) :-
    (   Breaks = [Break|Later], Break < Offset
    ->  Next is Line0 + 1, locate(Later, Offset, Next, Break, Line, Column)
    ;   Line = Line0, Column is Offset - Previous
    ).

% meaning(+Written, +Layout, -Clause, -Parts): the clause that a term is stored as, and its head and goals.
meaning(Written, Layout, (Head :- Body), [part(head, Head, HeadLayout)|Parts]) :-
    callable(Written),
    Written \= (:- _), Written \= (?- _),
    (   Written = (_ --> Phrase)
    ->  dcg_translate_rule(Written, Translated),
        ( Translated = (Qualified :- Body) -> true ; Qualified = Translated, Body = true ),
        argument_layout(1, Layout, HeadLayout), argument_layout(2, Layout, PhraseLayout),
        goals(Phrase, PhraseLayout, [], Phrases, []),
        goals(Body, none, [], Goals, []),
        align(Goals, Phrases, is_translation, Pairs),
        maplist(translated_part(Pairs), Goals, Parts)
    ;   ( Written = (Qualified :- Body) ; Written = '=>'(Left, Body) )
    ->  argument_layout(1, Layout, LeftLayout), argument_layout(2, Layout, BodyLayout),
        (   nonvar(Left), Left = (Qualified, Guard)
        ->  argument_layout(1, LeftLayout, HeadLayout), argument_layout(2, LeftLayout, GuardLayout),
            goals(Guard, GuardLayout, [], Parts, Rest)
        ;   Qualified = Left, HeadLayout = LeftLayout, Parts = Rest
        ),
        goals(Body, BodyLayout, [], Rest, [])
    ;   Qualified = Written, Body = true, HeadLayout = Layout, Parts = []
    ),
    strip_module(Qualified, _, Head),
    callable(Head).

is_translation(Goal, Phrase) :-
    (   Phrase = [First|_] -> subsumes_term(_ = [_|_], Goal), Goal = (_ = [Same|_]), Same == First
    ;   string(Phrase) -> subsumes_term(_ = [_|_], Goal)
    ;   Phrase = (\+ _) -> Goal = (\+ _)
    ;   Phrase =.. Given, Goal =.. All,
        same_length(Given, Front), append(Front, _, All), Front == Given
    ).

translated_part(Pairs, part(Path, Goal, _), part(Path, Goal, Layout)) :-
    (   memberchk(part(Path, _, _)-part(_, _, Found), Pairs) -> Layout = Found ; Layout = none ).

% The goals of a body, in the order of the text.
goals(Goal, Layout, Path) -->
    (   { var(Goal) } -> [part(Path, call(Goal), Layout)]
    ;   { construct(Goal, Positions) } -> foldl(argument_goals(Goal, Layout, Path), Positions)
    ;   [part(Path, Goal, Layout)],
        (   { goal_arguments(Goal, Positions) ; Goal = {_}, Positions = [1] }
        ->  foldl(argument_goals(Goal, Layout, Path), Positions)
        ;   []
        )
    ).

argument_goals(Goal, Layout, Path, Position) -->
    { arg(Position, Goal, Argument), argument_layout(Position, Layout, Inner) },
    goals(Argument, Inner, [Position|Path]).

argument_layout(Position, Layout, Inner) :-
    (   Layout = parentheses_term_position(_, _, Bare) -> argument_layout(Position, Bare, Inner)
    ;   Layout = term_position(_, _, _, _, Layouts) -> nth1(Position, Layouts, Inner)
    ;   Layout = brace_term_position(_, _, Found) -> Inner = Found
    ;   Inner = none
    ).

% breakable_line(+File, +Line, -Actual): the first line from Line on where a head or a goal starts. A clause
% that cannot be read yet, for want of its operators, is taken to have one on every line.
breakable_line(File, Line, Actual) :-
    file_term(File, Term, Start, End),
    End >= Line,
    (   Term == '$unreadable' -> Actual = Line
    ;   file_module(File, Module),
        clauses_on_line(File, Start, Module, Reads),
        member(read(_, _, _, _, Parts), Reads),
        member(part(_, _, place(_, Actual, _, _, _)), Parts),
        Actual >= Line
    ),
    !.

% file_term(+File, ?Term, -Start, -End): each term of a file with its first and last lines.
file_term(File, Term, Start, End) :-
    '$source_text'(File, 1, 1000000000, Text),
    file_module(File, Module),
    setup_call_cleanup(open_string(Text, Stream),
                       (   ( sub_string(Text, 0, _, _, '#!') -> read_line_to_string(Stream, _) ; true ),
                           next_term(Stream, Module, Read, Start, End)
                       ), close(Stream)),
    (   Read = term(Written, _, _) -> nonvar(Written), Term = Written ; Term = '$unreadable' ).

file_module(File, Module) :- ( '$file_module'(File, Found) -> Module = Found ; Module = user ).

% text_goal(+Text, +Module, -Goal, -Names): a goal that a user has typed, with or without its full stop.
text_goal(Text, Module, Goal, Names) :-
    Module:atom_to_term(Text, Goal, Names),
    must_be(callable, Goal).
