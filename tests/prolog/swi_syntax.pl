% Reading and writing in the swi dialect.

:- module(swi_syntax, []).
:- expects_dialect(swi).

:- begin_tests(swi_syntax).

reads("1e3", 1000.0).
reads("1_000_000", 1000000).
reads("16'ff", 255).
reads("0''", 39).
reads("- 1", -(1)).
reads("`hi`", [104, 105]).
reads("\"hi\"", "hi").
reads("'\\e\\s\\u00e9\\x41'", '\x1b\ éA').
reads("'a\\c   b\nc'", 'ab\nc').
reads("g(x :- y, z)", g(:-(x, y), z)).
reads("[x ; y|z]", [;(x, y)|z]).
reads("- = *", =(-, *)).
reads("x = \\+ y, z", ','(=(x, \+(y)), z)).

test(reading, [forall(reads(Text, Expected)), true(Term == Expected)]) :-
    term_string(Term, Text).

test(writing, [forall(member(Term-Expected, [-(1)-"- 1", -(x^2)-"-x^2", "a\"b"-"\"a\\\"b\"", '$VAR'('N')-"N"])),
               true(Text == Expected)]) :-
    term_string(Term, Text).

test(canonical, Text == "g(A,_,[A],{+(1,2)})") :-
    with_output_to(string(Text), write_canonical(g(X, _, [X], {1 + 2}))).

test(unknown_options_are_ignored, Text == "x") :-
    with_output_to(string(Text), write_term(x, [attributes(ignore)])).

test(still_an_error, error(syntax_error(_))) :-
    term_string(_, "x = y = z").

:- end_tests(swi_syntax).
