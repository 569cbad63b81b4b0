% Declaring predicates and asking about them.

:- dynamic((empty/1, [listed/0, parsed//1], other:there/0)).
:- meta_predicate(mapped(1, ?)).

mapped(Goal, X) :- call(Goal, X).

several(1).
several(2).
several(_, _).

:- begin_tests(predicates).

test(known) :- current_predicate(several/1).
test(arities, set(A == [1, 2])) :- current_predicate(user:several/A).
test(dynamic_without_clauses) :- current_predicate(empty/1), current_predicate(listed/0).
test(nonterminal) :- current_predicate(parsed/3), current_predicate(parsed//1).
test(modules, all(M == [other])) :- current_predicate(M:there/0).
test(enumerates) :- once((current_predicate(user:P), P == mapped/2)).
test(built_ins_are_not_current, fail) :- member(P, [write/1, findall/3, member/2]), current_predicate(P).
test(empty_hooks_are_not_current, fail) :- current_predicate(goal_expansion/2).
test(by_head, set(A == [1, 2])) :- current_predicate(several, user:H), functor(H, _, A).
test(not_an_indicator, [forall(member(T, [4, dog, 0/dog, f/(-1), 1:f/0])),
                        error(type_error(predicate_indicator, T))]) :-
    current_predicate(T).

test(static, N == 2) :- predicate_property(several(_), static), predicate_property(several(_), number_of_clauses(N)).
test(dynamic) :- predicate_property(empty(_), dynamic), \+ predicate_property(empty(_), static).
test(built_in, forall(member(G, [write(_), (_, _), catch(_, _, _), phrase(_, _), !]))) :-
    predicate_property(G, built_in).
test(library, M == ugraphs) :- predicate_property(vertices(_, _), imported_from(M)).
test(meta, S == mapped(1, ?)) :- predicate_property(mapped(_, _), meta_predicate(S)).
test(line, L == 8) :- predicate_property(several(_), line_count(L)).
test(undefined, fail) :- predicate_property(no_such_predicate, _).
test(heads, all(H == [there])) :- predicate_property(other:H, dynamic).
test(head_not_callable, error(type_error(callable, 1))) :- predicate_property(1, _).

test(unbound_declaration, error(instantiation_error)) :- dynamic(_).
test(not_an_indicator_to_declare, error(type_error(predicate_indicator, foo))) :- dynamic(foo).
test(negative_arity, error(domain_error(not_less_than_zero, -1))) :- dynamic(foo/(-1)).
test(declaring_a_built_in, error(permission_error(modify, static_procedure, findall/3))) :- dynamic(findall/3).
test(bad_meta_argument, error(domain_error(meta_argument_specifier, x))) :- meta_predicate(foo(x)).
test(cyclic_declaration, error(representation_error(_))) :- L = [foo/1|L], dynamic(L).

test(strip_module, M-T == b-c) :- strip_module(a:b:c, M, T).
test(strip_module_stops_at_a_variable, M-T == a-(V:c)) :- strip_module(a:V:c, M, T).
test(endless_prefixes, error(representation_error(_))) :- G = m:G, strip_module(G, _, _).
test(context_module, A-B == plunit_predicates-other) :- context_module(A), other:context_module(B).
test(current_module) :- current_module(other), \+ current_module(no_such_module).

:- end_tests(predicates).
