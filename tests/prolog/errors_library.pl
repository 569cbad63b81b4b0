% library(error): type checks and the errors they raise.

:- begin_tests(errors_library).

:- multifile(error:has_type/2).
error:has_type(even, X) :- integer(X), X mod 2 =:= 0.

accepted(any, _).
accepted(atom, a).
accepted(atomic, 1).
accepted(between(1, 3), 3).
accepted(between(1, inf), 99).
accepted(between(0.0, 1.0), 1).
accepted(boolean, false).
accepted(callable, f(_)).
accepted(chars, [a]).
accepted(codes, [0x3042]).
accepted(even, 4).
accepted(list(nonneg), [0, 1]).
accepted(list_or_partial_list, [a|_]).
accepted(oneof([a, b]), b).
accepted(pair, _-_).
accepted(text, abc).
accepted(var, _).

rejected(atom, _, instantiation_error).
rejected(_, a, instantiation_error).
rejected(ground, f(_), instantiation_error).
rejected(list, [a|_], instantiation_error).
rejected(list(integer), [_], instantiation_error).
rejected(var, a, uninstantiation_error(a)).
rejected(atom, 1, type_error(atom, 1)).
rejected(positive_integer, 0, type_error(positive_integer, 0)).
rejected(nonneg, -1, type_error(nonneg, -1)).
rejected(between(1, 3), 2.0, type_error(between(1, 3), 2.0)).
rejected(list, [a|b], type_error(list, [a|b])).
rejected(list(integer), [1, a], type_error(integer, a)).
rejected(list_or_partial_list, a, type_error(list, a)).
rejected(chars, [ab], type_error(char, ab)).
rejected(even, 3, type_error(even, 3)).
rejected(cyclic, a, domain_error(cyclic_term, a)).
rejected(unheard_of, a, existence_error(type, unheard_of)).

raises(instantiation_error(_), instantiation_error).
raises(uninstantiation_error(a), uninstantiation_error(a)).
raises(type_error(t, a), type_error(t, a)).
raises(domain_error(d, a), domain_error(d, a)).
raises(existence_error(k, a), existence_error(k, a)).
raises(existence_error(k, a, s), existence_error(k, a, s)).
raises(permission_error(p, k, a), permission_error(p, k, a)).
raises(representation_error(r), representation_error(r)).
raises(resource_error(r), resource_error(r)).
raises(syntax_error(s), syntax_error(s)).

test(accepts, forall(accepted(Type, Term))) :- must_be(Type, Term), is_of_type(Type, Term).
test(rejects, [forall(rejected(Type, Term, Error)), error(Error)]) :- must_be(Type, Term).
test(is_of_type_fails, fail) :- is_of_type(list(atom), [a, 1]).
test(cyclic_list, error(type_error(list, _))) :- L = [a|L], must_be(list, L).
test(raises, [forall(raises(Goal, Error)), error(Error)]) :- call(Goal).

:- end_tests(errors_library).
