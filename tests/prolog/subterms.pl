% library(occurs), library(terms) and library(varnumbers).

:- begin_tests(subterms).

double(X, Y) :- integer(X), Y is 2*X.
total(X, S0, S) :- integer(X), S is S0+X.
label(leaf, leaf(N0), N0, N) :- N is N0+1.
unknown(X, ?) :- var(X).

test(sub_term, all(S == [f(g(a), b), g(a), a, b])) :- sub_term(S, f(g(a), b)).
test(contains) :- contains_term(g(X), f(g(a))), X == a, contains_var(V, f([V])), sub_var(V, V).
test(free_of) :- free_of_term(h(_), f(g(a))), free_of_var(_, f(_)), \+ free_of_term(a, f(_)).
test(occurrences, A-B == 3-2) :- T = f(a, g(a), _), occurrences_of_term(a, T, A), occurrences_of_var(a, T, B).
test(variant) :- variant(f(X, _), f(_, X)), \+ variant(f(X, X), f(_, _)).
test(subsumes, X == a) :- subsumes_chk(f(X), f(a)), var(X), subsumes(f(X), f(a)), \+ subsumes(f(a), f(_)).
test(subsumer, G =@= f(X, X, _, c)) :- term_subsumer(f(a, a, a, c), f(b, b, g(b), c), G).
test(same_functor, T-U =@= f(_, _)-g(_)) :- same_functor(T, f(a, b)), same_functor(U, _, g, 1).
test(mapargs, T == f(2, 4)) :- mapargs(double, f(1, 2), T).
test(mapsubterms, T == f([2, X], g(4), a)) :- mapsubterms(double, f([1, X], g(2), a), T).
test(mapsubterms_var, T == f(?, [a, ?])) :- mapsubterms_var(unknown, f(_, [a, _]), T).
test(foldsubterms, S == 6) :- foldsubterms(total, f(1, [2, _], g(3)), 0, S).
test(map_and_fold, T-N == n(leaf(0), leaf(1))-2) :- foldsubterms(label, n(leaf, leaf), T, 0, N).
test(varnumbers, C =@= f(X, _, X)) :- T = f(A, _, A), numbervars(T, 0, _), varnumbers(T, C).
test(varnumbers_from, C =@= f('$VAR'(0), _)) :- varnumbers(f('$VAR'(0), '$VAR'(1)), 1, C).
test(varnumbers_names, C-B =@= f(X, X)-['N' = X]) :- varnumbers_names(f('$VAR'('N'), '$VAR'('N')), C, B).
test(max_var_number, M == 7) :- max_var_number(f('$VAR'(7), ['$VAR'(2)]), -1, M).

:- end_tests(subterms).
