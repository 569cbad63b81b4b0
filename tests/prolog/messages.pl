% Messages, their hooks, and the manual.

:- multifile((prolog:message//1, prolog:error_message//1)).
:- dynamic(heard/2).

prolog:message(greeting(Name)) --> ['Hello, ~w'-[Name], nl, ansi(bold, 'and ~w', [welcome])].
prolog:error_message(too_cold(Degrees)) --> ['~d degrees is too cold'-[Degrees]].

message_hook(greeting(_), Kind, Lines) :- assertz(heard(Kind, Lines)).

text(Term, Text) :- message_to_codes(Term, _, Codes), atom_codes(Text, Codes).

printed(Goal, Part) :- with_output_to(atom(Text), Goal), once(sub_atom(Text, _, _, _, Part)).

:- begin_tests(messages).

test(hook_takes_the_lines, K-L == warning-('Hello, ~w'-[you])) :-
    print_message(warning, greeting(you)), retract(heard(K, [L|_])).
test(hook_sees_silent_messages) :- print_message(silent, greeting(you)), retract(heard(silent, _)).
test(lines, T == '> Hello, you\n> and welcome\n') :-
    phrase(translate_message(greeting(you)), Lines),
    with_output_to(atom(T), (current_output(Out), print_message_lines(Out, '> ', Lines))).
test(own_error, T == '3 degrees is too cold') :- text(error(too_cold(3), _), T).
test(iso_error, T == 'type error: expected integer, found f(_), in succ/2') :-
    text(error(type_error(integer, f(_)), context(succ/2, _)), T).
test(unknown_term, T == 'unknown message: odd(1)') :- text(odd(1), T).
test(bad_format_is_shown, T == '\'~d\'-[a]') :- text(format('~d', [a]), T).
test(malformed_errors, forall(member(E, [error(_, _), error(a, b), error(type_error(_, _), context(_, _)),
                                         error(existence_error(procedure, 1), _), error(syntax_error(_), _)]))) :-
    text(E, T), T \== ''.
test(cyclic_culprit) :- X = f(X), text(error(type_error(a, X), _), T), atom_length(T, N), N < 200.
test(other_arity) :- text(error(existence_error(procedure, text/3), _), T), sub_atom(T, _, _, 0, 'text/2?').
test(library_name) :- text(error(existence_error(procedure, apend/3), _), T), sub_atom(T, _, _, 0, 'append/3?').
test(other_dialect, forall(member(Goal, [clause(text(_, _), _), atom_chars(_, "a")]))) :-
    catch(Goal, E, true), text(E, T), once(sub_atom(T, _, _, _, 'the swi dialect')).

test(help_on_a_built_in) :- printed(help(atom_length/2), 'atom_length(').
test(help_on_a_library) :- printed(help(append), 'library(lists)').
test(help_on_a_nonterminal) :- printed(help(blanks//0), 'library(dcg/basics)').
test(apropos) :- printed(apropos('PERMUT'), 'permutation/2').
test(call_time_backtracks, all(X == [1, 2])) :- call_time(member(X, [1, 2]), time(Cpu, _)), Cpu >= 0.

:- end_tests(messages).
