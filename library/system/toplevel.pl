% The interactive toplevel. At a terminal it edits lines and takes single keys; on a pipe it reads
% plain terms and shows no prompt.

:- module('$toplevel', [prolog/0, break/0, abort/0]).

% What followed the last query on its line.
:- dynamic(typed_ahead/1).

:- create_prolog_flag(answer_write_options,
       [quoted(true), portray(true), numbervars(true), max_depth(10), spacing(next_argument)], [keep(true)]).

%!  prolog
%   Answers queries from `user_input` until its end.
prolog :-
    (   '$terminal' -> print_message(banner, welcome) ; true ),
    queries.

%!  break
%   Suspends the program and answers queries until the end of the input.
break :-
    print_message(informational, break(begin)),
    queries,
    print_message(informational, break(end)).

%!  abort
%   Abandons the query and returns to the toplevel.
abort :- throw('$aborted').

queries :-
    repeat,
    catch(step(Query), Ball, recover(Ball)),
    Query == end_of_file, !.

% A second interrupt may arrive while the first is reported.
recover(Ball) :-
    '$backtrace'(Frames),
    set_input(user_input),
    set_output(user_output),
    (   Ball == '$interrupt', '$terminal' -> nl(user_output) ; true ),
    catch('$report'(error, Ball, none, Frames), _, true).

step(Query) :-
    flush_output(user_output),
    read_query(Query, Bindings),
    (   Query == end_of_file -> true
    ;   var(Query) -> throw(error(instantiation_error, _))
    ;   ( Query = (?- Plain) ; Query = (:- Plain) ) -> solve(Plain, Bindings)
    ;   solve(Query, Bindings)
    ).

read_query(Query, Bindings) :-
    (   '$terminal'
    ->  (   retract(typed_ahead(Text)) -> true ; Text = '' ),
        edit_query(Text, Query, Bindings)
    ;   user:read_term(user_input, Query, [variable_names(Bindings)]),
        skip_blanks
    ).

% Asks for lines until Text holds a whole query.
edit_query(Text, Query, Bindings) :-
    '$parse_query'(Text, Parsed, Rest),
    (   Parsed == blank -> edit_line('', '?- ', Query, Bindings)
    ;   Parsed == incomplete -> string_concat(Text, '\n', Start), edit_line(Start, '|    ', Query, Bindings)
    ;   '$add_history'(Text),
        assertz(typed_ahead(Rest)),
        (   Parsed = invalid(error(Formal, stream(_, _, _, Offset))) -> throw(error(Formal, string(Text, Offset)))
        ;   Parsed = invalid(Ball) -> throw(Ball)
        ;   Parsed = query(Query, Bindings)
        )
    ).

edit_line(Start, Prompt, Query, Bindings) :-
    '$edit_line'(Prompt, Result),
    (   Result = line(Line) -> string_concat(Start, Line, Text), edit_query(Text, Query, Bindings)
    ;   Result == interrupted -> edit_query('', Query, Bindings)
    ;   Query = end_of_file
    ).

% Leaves the input at the start of the next line, for the query to read.
skip_blanks :-
    peek_char(user_input, Char),
    (   Char == ' ' -> get_char(user_input, _), skip_blanks
    ;   Char == '\n' -> get_char(user_input, _)
    ;   true
    ).

solve(Query, Bindings) :-
    b_setval('$variable_names', Bindings),
    (   '$expansion_hooks'(user, _, []), \+ '$has_access'(Query) -> Goal = Query
    ;   expand_goal(user:Query, Goal)
    ),
    (   call_cleanup('$enter'(user:Goal), Last = true),
        current_prolog_flag(answer_write_options, Options),
        write_answer(Bindings, Options),
        (   Last == true -> format(user_output, '.~n~n', []) ; enough(Bindings) )
    ->  true
    ;   format(user_output, '~Nfalse.~n~n', [])
    ).

% Asks whether to stop, and fails to ask for another answer.
enough(Bindings) :-
    put_char(user_output, ' '),
    next_key(Key),
    (   memberchk(Key, [;, ' ', n, r, '\t'])
    ->  format(user_output, ';~n', []), fail
    ;   memberchk(Key, ['.', '\r', '\n', a, c, q, '\x3\', '\x4\', '\x1b\'])
    ->  format(user_output, '.~n~n', [])
    ;   (   Key == w -> nl(user_output)
        ;   format(user_output, '~n% Type ; for another answer, Enter to stop, w to write it in full.~n', [])
        ),
        current_prolog_flag(answer_write_options, Usual),
        (   Key == w -> delete(Usual, max_depth(_), Options) ; Options = Usual ),
        write_answer(Bindings, Options),
        enough(Bindings)
    ).

% On a pipe, anything but a semicolon starts the next query.
next_key(Key) :-
    (   '$terminal' -> '$read_key'('', Key)
    ;   flush_output(user_output), peek_char(user_input, ;) -> get_char(user_input, Key), skip_blanks
    ;   Key = '.'
    ).

write_answer(Bindings, Options) :-
    format(user_output, '~N', []),
    \+ \+ write_bindings(Bindings, Options).

write_bindings(Bindings0, Options) :-
    residual_goals(Bindings0, Bindings, Goals),
    exclude(is_hidden, Bindings, Shown),
    equations(Shown, Equations),
    include(is_hidden, Bindings, Hidden),
    append(Shown, Hidden, Ordered),
    include(is_unbound, Ordered, Unbound),
    append(Equations, Goals, Cyclic),
    finite_lines(Cyclic, Lines, Named, Unbound),
    name_the_rest(Lines, Named, Names),
    (   Lines == [] -> write(user_output, true)
    ;   write_lines(Lines, [variable_names(Names)|Options])
    ).

residual_goals(Bindings0, Bindings, Goals) :-
    (   term_attvars(Bindings0, [])
    ->  Bindings = Bindings0, Goals = []
    ;   copy_term(Bindings0, Bindings, Qualified),
        maplist(residual_goal, Qualified, Goals)
    ).

residual_goal(Qualified, goal(Goal)) :-
    (   Qualified = Module:Plain,
        (   Module == user
        ;   predicate_property(user:Plain, imported_from(Home)),
            ( Home == Module ; predicate_property(Module:Plain, imported_from(Home)) )
        )
    ->  Goal = Plain
    ;   Goal = Qualified
    ).

is_hidden(Name = _) :- sub_atom(Name, 0, 1, _, '_').

is_unbound(_ = Value) :- var(Value).

% Variables with one value are chained, as in `X = Y, Y = a`.
equations([], []).
equations([Name = Value|Bindings], Equations) :-
    (   member(Other = Same, Bindings), Same == Value -> Equations = [alias(Name, Other)|Rest]
    ;   var(Value) -> Equations = Rest
    ;   Equations = [value(Name, Value)|Rest]
    ),
    equations(Bindings, Rest).

% Each cycle is cut at a variable. If that stands for the value of a variable of the query, it takes
% that name, as in `X = f(X)`, and otherwise it gets an equation of its own. Terms are compared
% by value, because a copy may have its cycle unrolled.
finite_lines(Cyclic, Lines, Named, Unbound) :-
    '$cut_points'(Cyclic, Found),
    list_to_set(Found, Points),
    pairs_keys_values(Cuts, Points, _),
    maplist(finite_line(Cuts, Cyclic), Cyclic, Finite),
    name_cuts(Cuts, Cuts, Cyclic, Extra, Named, Unbound),
    append(Finite, Extra, Lines).

finite_line(Cuts, Lines, Line, Finite) :-
    (   Line = value(Name, Value), compound(Value), value_name(Lines, Value, Name)
    ->  Finite = value(Name, Skeleton), finite_arguments(Cuts, Value, Skeleton)
    ;   finite(Cuts, Line, Finite)
    ).

value_name(Lines, Value, Name) :-
    member(value(First, Same), Lines), Same == Value, !,
    Name = First.

name_cuts([], _, _, [], Named, Named).
name_cuts([Point-Variable|Rest], Cuts, Lines, Extra, Named, Unbound) :-
    (   value_name(Lines, Point, Name)
    ->  Named = [Name = Variable|Others], Extra = More
    ;   finite_arguments(Cuts, Point, Skeleton), Extra = [cycle(Variable, Skeleton)|More], Named = Others
    ),
    name_cuts(Rest, Cuts, Lines, More, Others, Unbound).

finite(Cuts, Term, Finite) :-
    (   ( Cuts == [] ; \+ compound(Term) ) -> Finite = Term
    ;   member(Point-Variable, Cuts), Point == Term -> Finite = Variable
    ;   finite_arguments(Cuts, Term, Finite)
    ).

finite_arguments(Cuts, Term, Finite) :-
    Term =.. [Name|Arguments],
    maplist(finite(Cuts), Arguments, Finites),
    Finite =.. [Name|Finites].

% Variables that the query does not name are `_` if they occur once, else `_A`, `_B` and so on.
name_the_rest(Lines, Named, Names) :-
    term_variables(Lines, Variables),
    term_singletons(Lines, Singletons),
    copy_term(Variables-Singletons-Named, Copies-Once-Taken),
    maplist(take_name, Taken),
    maplist(take_blank, Once),
    foldl(name_variable(Named), Variables, Copies, Names, 0, _).

take_name(Name = Copy) :- ignore(Copy = Name).

take_blank(Copy) :- ignore(Copy = '_').

name_variable(Named, Variable, Copy, Name = Variable, Count0, Count) :-
    (   nonvar(Copy) -> Name = Copy, Count = Count0 ; fresh_name(Named, Count0, Name, Count) ).

fresh_name(Named, Count0, Name, Count) :-
    format(atom(Candidate), '_~W', ['$VAR'(Count0), [numbervars(true)]]),
    Count1 is Count0 + 1,
    (   memberchk(Candidate = _, Named) -> fresh_name(Named, Count1, Name, Count)
    ;   Name = Candidate, Count = Count1
    ).

write_lines([Line|Lines], Options) :-
    write_line(Line, Options),
    (   Lines == [] -> true ; format(user_output, ',~n', []), write_lines(Lines, Options) ).

write_line(alias(Name, Other), _) :- format(user_output, '~w = ~w', [Name, Other]).
write_line(value(Name, Value), Options) :-
    format(user_output, '~w = ', [Name]),
    (   atom(Value), user:current_op(_, _, Value)
    ->  format(user_output, '(~q)', [Value])
    ;   user:write_term(user_output, Value, [priority(699)|Options])
    ).
write_line(cycle(Variable, Value), Options) :-
    format(atom(Name), '~W', [Variable, Options]),
    write_line(value(Name, Value), Options).
write_line(goal(Goal), Options) :- user:write_term(user_output, Goal, [priority(999)|Options]).
