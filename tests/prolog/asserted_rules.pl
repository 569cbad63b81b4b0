% Rules with single-sided unification that are added while a program runs.

:- expects_dialect(swi).

:- dynamic(loaded/1).
loaded(a) => true.

:- begin_tests(asserted_rules).

test(asserted_rules_keep_their_order, L == [first, second, any]) :-
    assertz((made(f(_), R) => R = second)),
    assertz((made(X, R), atom(X) => R = any)),
    asserta((made(f(a), R) => R = first)),
    maplist(made, [f(a), f(b), c], L).
test(asserted_rule_does_not_bind, error(existence_error(matching_rule, _))) :-
    assertz((single(a) => true)), single(_).
test(asserted_rule_is_erased, error(existence_error(matching_rule, _))) :-
    assertz((erased(a) => true), Reference), erase(Reference), erased(a).
test(asserting_binds_nothing) :- assertz((unbound(f(X), X, Y) => true)), var(X), X \== Y.
test(after_loaded_rules, error(existence_error(matching_rule, _))) :-
    assertz((loaded(b) => true)), loaded(a), loaded(b), loaded(c).
test(in_another_module) :- assertz(other:(outer(a) => true)), assertz((other:inner(a) => true)), other:outer(a), other:inner(a).
test(many, N == 90000) :-
    forall(between(1, 300, K), ( V is K * K, assertz((square(K, S) => S = V)) )), square(300, N).
test(bad_head, error(type_error(callable, 1))) :- assertz((1 => true)).
test(cyclic, error(representation_error(acyclic_term))) :- X = f(X), assertz((cyclic(X) => true)).

:- end_tests(asserted_rules).
