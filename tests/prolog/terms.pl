% Testing, comparing, building, copying and sorting terms.

:- begin_tests(terms).

test(types, [forall(( Big is 1 << 70, Half is rdiv(1, 2), atom_string(a, String), member(Term - Expected,
        [ _ - [var], [] - [atom, atomic, callable, is_list], 1 - [number, integer, rational, atomic],
          Big - [number, integer, rational, atomic], Half - [number, rational, atomic],
          1.0 - [number, float, atomic], String - [string, atomic], [a|_] - [compound, callable]
        ]) )), true(Found == Expected)]) :-
    findall(Test, ( member(Test, [var, atom, number, integer, rational, float, string, atomic, compound,
                                  callable, is_list]),
                    call(Test, Term) ), Found).
test(cyclic_terms) :-
    X = [a|X], Y = [a, a|Y], cyclic_term(X), \+ acyclic_term(X), ground(X), \+ is_list(X),
    X == Y, X =@= Y, term_hash(X, H), term_hash(Y, H), integer(H), duplicate_term(X, Z), Z == X.
test(not_unifiable_binds_nothing) :-
    G = (f(X, a) \= f(1, b)), call(G), var(X), \+ call(\=, X, 1).
test(not_unifiable_runs_delayed_goals) :-
    freeze(X, X > 1), call(\=, X, 1), \+ call(\=, X, 2).
test(occurs_check) :-
    \+ unify_with_occurs_check(f(X, Y), f(Y, g(X))), unify_with_occurs_check(X, g(Y)), X == g(Y).
test(subsumes) :-
    subsumes_term(f(_, _), f(Z, Z)), \+ subsumes_term(f(Z, Z), f(_, _)), \+ subsumes_term(Z, f(Z)),
    subsumes_term(g(X), g(a)), var(X).
test(decided) :-
    ?=(a, b), ?=(X, X), \+ ?=(X, a).
test(unifiable, true(U == [Y = 2, X = 1])) :-
    unifiable(f(X, Y), f(1, 2), U), var(X), \+ unifiable(a, b, _).
test(unifiable_wakes_nothing, true(U == [X = 1])) :-
    freeze(X, fail), unifiable(X, 1, U).
test(variants) :-
    f(A, B) =@= f(B, A), f(A, A) \=@= f(A, B), f(A, B) \=@= f(A, A), f(1) \=@= f(1.0), [A, 1.5] =@= [B, 1.5].
test(variant_keys_are_exact) :-
    Terms = [f(A, B), f(B, A), f(A, A), f(0, 1), f([], []), f(0, A), f(A, 0), f('$VAR'(0), _), A, 0, []],
    forall(( member(X, Terms), member(Y, Terms) ),
           ( '$variant_key'(X, K), '$variant_key'(Y, L), ground(K), ( X =@= Y -> K == L ; K \== L ) )).
test(compare, all(O == [<, =, >])) :-
    member(X, [1, b, f(a)]), compare(O, X, b).
test(functor, true(T - L - N - A =@= f(_, _) - [_|_] - 1.5 - 0)) :-
    maplist(functor, [T, L, 1.5], [f, '.', N], [2, 2, A]).
test(arg, all(X == [a, b])) :-
    member(N, [0, 1, 2, 3, 100000000000000000000]), arg(N, f(a, b), X).
test(univ, true([L, M, T, U, V] == [[f, X, b], [1], g(X), [a|b], 1.5])) :-
    f(X, b) =.. L, 1 =.. M, T =.. [g, X], U =.. ['.', a, b], V =.. [1.5].
test(compound_name, true(T - N - As =@= f(_) - g - [1])) :-
    compound_name_arity(T, f, 1), compound_name_arguments(G, g, [1]), compound_name_arguments(G, N, As).
test(copy_renames) :-
    copy_term(f(X, Y, X), f(A, B, C)), A == C, A \== X, B \== Y, A \== B.
test(copies_and_attributes) :-
    freeze(X, fail), copy_term(X, Y), \+ Y = 1, copy_term_nat(X, Z), Z = 1.
test(duplicate_is_separate, true(T == f(a))) :-
    T = f(a), duplicate_term(T, D), \+ same_term(T, D), setarg(1, D, b).
test(variables, true([Vs, Ws, Ss, First] == [[X, Y], [X|end], [Y], X])) :-
    term_variables(f(X, g(Y, X)), Vs), term_variables(X, Ws, end), term_singletons(f(X, Y, X), Ss),
    nonground(f(a, X, Y), First).
test(many_variables, true(Vs == L)) :-
    length(L, 40), reverse(L, R), term_variables(f(L, R, L), Vs).
test(shared_subterms_have_no_singletons, true(Ss == [])) :-
    S = g(_), term_singletons(f(S, S), Ss).
test(numbervars, true(T - End == f('$VAR'(3), '$VAR'(4), '$VAR'(3)) - 5)) :-
    T = f(X, _, X), numbervars(T, 3, End).
test(numbervars_options, true(T - End == f(v('_'), v(0), v(0)) - 1)) :-
    T = f(_, X, X), numbervars(T, 0, End, [singletons(true), functor_name(v)]).
test(hash) :-
    term_hash(f(a, 1.5), H), term_hash(f(a, 1.5), H), \+ term_hash(f(b, 1.5), H), term_hash(f(_), V), var(V),
    term_hash(f(g(_)), 2, 10, D), between(0, 9, D).
test(sort, true(S == [X, 1.0, 1, 2, a, b, f(z), [a], g(a, b)])) :-
    sort([g(a, b), b, 2, f(z), a, 1, [a], X, 1.0, b, X], S).
test(msort, true(I - A == [-2, 1, 1, 3] - [a, ab, b, b])) :-
    msort([3, 1, -2, 1], I), msort([b, ab, b, a], A).
test(keysort_is_stable, true(S == [K-2, K-1, 1-z, 1-a, b-2, b-1])) :-
    keysort([b-2, 1-z, K-2, b-1, K-1, 1-a], S).
test(sort_on_a_key, all(S == [[1-b, 2-a], [1-b, 2-a, 2-c], [2-a, 1-b], [2-a, 2-c, 1-b]])) :-
    member(O, [@<, @=<, @>, @>=]), sort(1, O, [2-a, 1-b, 2-c], S).
test(sort_on_a_path, true(S == [f(g(1.0)), f(g(2.0))])) :-
    sort([1, 1], @<, [f(g(2.0)), f(g(1.0))], S).
test(length, true(N - L - T =@= 2 - [_, _] - [_])) :-
    length([a, b], N), length(L, 2), length([a|T], 2), \+ length([a, b|_], 1), \+ length(Same, Same).
test(length_enumerates, true(N == 3)) :-
    length([a|T], N), T = [_, _], !.
test(errors, [forall(member(G - Error,
        [ functor(_, _, 1) - instantiation_error, functor(_, f(a), 1) - type_error(atomic, f(a)),
          functor(_, 1, 1) - type_error(atom, 1), functor(_, f, -1) - domain_error(not_less_than_zero, -1),
          functor(_, f, 100000000000000000000) - representation_error(max_arity),
          arg(_, f(a), _) - instantiation_error, arg(1, a, _) - type_error(compound, a),
          arg(a, f(a), _) - type_error(integer, a), (_ =.. []) - domain_error(non_empty_list, []),
          (_ =.. [f|_]) - instantiation_error, (_ =.. [1, 2]) - type_error(atom, 1),
          (a =.. b) - type_error(list, b), compound_name_arity(a, _, _) - type_error(compound, a),
          compound_name_arguments(_, f, []) - domain_error(compound_non_zero_arity, []),
          compare(1, a, b) - type_error(atom, 1), compare(is, a, b) - domain_error(order, is),
          term_variables(a, b) - type_error(list, b), numbervars(_, a, _) - type_error(integer, a),
          sort([a|_], _) - instantiation_error, sort([], a) - type_error(list, a),
          keysort([a], _) - type_error(pair, a), keysort([_], _) - instantiation_error,
          sort(0, no, [], _) - domain_error(order, no), sort(2, @<, [f(a)], _) - existence_error(argument, 2, f(a)),
          length(a, _) - type_error(list, a), length(_, a) - type_error(integer, a),
          length(_, -1) - domain_error(not_less_than_zero, -1), length(_, 100000000000000) - resource_error(_)
        ])), error(Error)]) :-
    call(G).
test(term_size, Sizes == [0,0,4,4]) :- maplist(term_size, [a, _, f(1,2,3), [a,b]], Sizes).
test(term_size_shared, Size == 5) :- S = g(_), term_size(f(S, S), Size).
test(term_size_cyclic, Size == 2) :- T = f(T), term_size(T, Size).

:- end_tests(terms).
