% Laying out clauses and predicates.

:- begin_tests(listing).

:- dynamic(stock/2).

stock(tea, '$VAR'(1)).
stock(Item, Count) :- stock(Item, Count, _).

fixed(X) :- X > 0.

lines(Goal, Lines) :-
    with_output_to(atom(Text), Goal),
    atomic_list_concat(Lines, '\n', Text).

test(fact, Lines == ['g(A, _, ''B c'', [1, 2], A).', '']) :-
    lines(portray_clause(g(X, _, 'B c', [1, 2], X)), Lines).

test(control, Lines == ['g(A) :-', '    a,', '    (   A>0', '    ->  b,', '        c', '    ;   \\+ d', '    ).', '']) :-
    lines(portray_clause((g(X) :- a, ( X > 0 -> b, c ; \+ d ))), Lines).

test(given_names, Lines == ['g(B, B, A, A).', '']) :-
    lines(( current_output(Out), portray_clause(Out, g(X, X, Y, Y), [variable_names(['A'=Y])]) ), Lines).

awkward((g :- x = #)).
awkward((g :- (a, b), c)).
awkward((g :- ( ( a ; b ) ; ( c -> d -> e ) ))).
awkward((g(X) :- \+ ( X, a ), \+ \+ X, (-), ( a *-> X ))).
awkward((g --> [x], { a, b }, !)).
awkward((g(X), X > 0 => true)).
awkward((:- a, b)).
awkward(-).
awkward(key:value).

test(reads_back, [forall(awkward(Clause)), true(Back =@= Clause)]) :-
    with_output_to(atom(Text), portray_clause(Clause)),
    term_to_atom(Back, Text).

test(dynamic_predicate,
     Lines == [':- dynamic stock/2.', '', 'stock(tea, ''$VAR''(1)).', 'stock(A, B) :-', '    stock(A, B, _).', '', '']) :-
    lines(listing(stock), Lines).

test(static_predicate, Lines == ['fixed(A) :-', '    A>0.', '', '']) :-
    lines(listing([fixed/1]), Lines).

test(unbound, error(instantiation_error)) :-
    listing(_).

test(no_indicator, error(type_error(predicate_indicator, 3))) :-
    listing(3).

:- end_tests(listing).
