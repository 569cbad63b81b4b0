% Definite clause grammars.

greeting --> [hello], name.
name --> [world].
name --> "ab".

digits([D|Ds]) --> digit(D), !, digits(Ds).
digits([]) --> [].
digit(D) --> [D], { D >= 0'0, D =< 0'9 }.

peek(X), [X] --> [X].
swap, [B, A] --> [A, B].
not_a --> \+ [a], [_].
choice(X) --> ( [a] -> { X = first } ; [b] | [c], { X = third } ).
soft(X) --> ( item(X) *-> [] ; { X = none } ).
item(X) --> [X].
item(two) --> [_, _].
twice(Part, X) --> call(Part, X), call(Part, X).
body(Body) --> Body.
committed --> !, [].
committed --> [a].
cut_in_braces --> { ! }, [b].
cut_in_braces --> [a].
tidy:hidden --> [t].

:- begin_tests(grammar_rules).

test(terminals) :- once(phrase(greeting, [hello, world])).
test(literal) :- phrase(greeting, [hello, 0'a, 0'b]).
test(generates, all(L == [[hello, world], [hello, 0'a, 0'b]])) :- phrase(greeting, L).
test(rest, Ds-Rest == "12"-"x") :- phrase(digits(Ds), "12x", Rest).
test(pushback, X-Rest == a-[a, b]) :- phrase(peek(X), [a, b], Rest).
test(longer_pushback, Rest == [2, 1, 3]) :- phrase(swap, [1, 2, 3], Rest).
test(negation) :- phrase(not_a, [b]), \+ phrase(not_a, [a]).
test(if_then_else, all(X == [first])) :- phrase(choice(X), [a]).
test(bar, X == third) :- phrase(choice(X), [c]).
test(soft_cut, all(X == [a, two])) :- phrase(soft(X), [a, b], _).
test(call, all(X == [a])) :- phrase(twice(item, X), [a, a]).
test(variable_body) :- phrase(body(([a], [b])), [a, b]).
test(cut_is_steadfast, fail) :- phrase(committed, [a]).
test(cut_in_braces_cuts_the_rule, fail) :- phrase(cut_in_braces, [a]).
test(cut_is_local_to_phrase, all(X == [1, 2])) :- member(X, [1, 2]), phrase(!, []).
test(qualified) :- phrase(tidy:hidden, [t]), phrase(([s], tidy:hidden), [s, t]).
test(string_literal) :- string_codes(S, "ab"), phrase(S, "ab").
test(other_state, S == 1) :- call_dcg(succ, 0, S).

test(leading_terminals_are_in_the_head, C =@= (a([x|S1], S) :- b(S1, S))) :-
    expand_term((a --> [x], b), C).
test(a_fact_results, C =@= a([x|S], S)) :- dcg_translate_rule((a --> [x]), C).

test(unbound_body, error(instantiation_error)) :- phrase(_, []).
test(number_body, error(type_error(callable, 1))) :- phrase(([a], 1), []).
test(input_not_a_list, error(type_error(list, a))) :- phrase([], a).
test(rest_not_a_list, error(type_error(list, a))) :- phrase([], _, a).
test(partial_terminals, error(instantiation_error)) :- phrase([a|_], []).
test(improper_terminals, error(type_error(list, [a|b]))) :- phrase([a|b], []).
test(unbound_head, error(instantiation_error)) :- dcg_translate_rule((_ --> []), _).
test(number_head, error(type_error(callable, 1))) :- dcg_translate_rule((1 --> []), _).
test(pushback_not_a_list, error(type_error(list, b))) :- dcg_translate_rule((a, b --> []), _).
test(control_head, error(permission_error(define, dcg_nonterminal, _))) :- dcg_translate_rule((! --> []), _).

:- end_tests(grammar_rules).
