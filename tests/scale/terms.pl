% Term and text built-ins on long, deep and heavily shared data. Each would take hours if it were quadratic.

left_sum(0, Sum, Sum) :- !.
left_sum(N, Sum0, Sum) :- M is N - 1, left_sum(M, Sum0 + 1, Sum).

doubled(0, Term, Term) :- !.
doubled(N, Term0, Term) :- M is N - 1, doubled(M, Term0 + Term0, Term).

wide_atom(Atom) :- findall('aé山', between(1, 100000, _), Parts), atomic_list_concat(Parts, Atom).

:- begin_tests(large_terms).

test(deep_expression, true(X == 1000000)) :-
    left_sum(1000000, 0, E), X is E.
test(deep_term) :-
    left_sum(1000000, V, T), copy_term(T, C), T =@= C, subsumes_term(T, C), term_variables(T, [W]), W == V.
test(shared_term) :-
    doubled(100, V, T), copy_term(T, C), T =@= C, term_singletons(T, []), V = 1, term_hash(T, H), integer(H).
test(shared_expression, error(resource_error(expression_size))) :-
    doubled(100, 0, E), _ is E.
test(long_list, true(N == 10000000)) :-
    length(L, 10000000), T =.. [f|L], functor(T, _, N).
test(sorting, true(N - First == 1000 - f(0))) :-
    findall(f(K), ( between(1, 300000, I), K is I * 7919 mod 1000 ), L), sort(L, S), length(S, N), S = [First|_].
test(atom_by_position) :-
    wide_atom(A), forall(between(0, 99999, I), ( P is 3 * I + 2, sub_atom(A, P, 1, _, '山') )).
test(string_by_position) :-
    wide_atom(A), atom_string(A, S), forall(between(1, 100000, I), ( P is 3 * I, string_code(P, S, 0'山) )).
test(occurrences, true(N == 100000)) :-
    wide_atom(A), findall(B, sub_atom(A, B, _, _, 'é山'), Bs), length(Bs, N).
test(records_drain, fail) :-
    forall(between(1, 200000, I), recordz(queue, I)),
    forall(between(1, 200000, I), ( once(recorded(queue, X, R)), X == I, erase(R) )),
    recorded(queue, _).

:- end_tests(large_terms).
