% The recorded database and flag/3.

:- begin_tests(records).

test(order, all(X == [0, 1, 2])) :-
    recordz(order, 1), recordz(order, 2), recorda(order, 0), recorded(order, X).
test(compound_keys_count_by_functor, all(X == [a])) :-
    recordz(key(1), a), recordz(key(1, 2), b), recordz(key, c), recorded(key(2), X).
test(unbound_key, set(K == [7, seven])) :-
    recordz(7, found_anywhere), recordz(seven, found_anywhere), recorded(K, found_anywhere).
test(terms_are_copied, true(T =@= f(Y, Y))) :-
    recordz(copied, f(X, X)), X = 1, recorded(copied, T).
test(references, true(K - T - I == referenced - a - a)) :-
    recordz(referenced, a, R), recorded(K, T, R), instance(R, I), current_key(referenced),
    erase(R), \+ recorded(_, _, R), \+ current_key(referenced).
test(clause_instance, true(T == (instance_example :- fail))) :-
    assertz(user:(instance_example :- fail), R), instance(R, T).
test(additions_are_not_seen, all(X == [1, 2])) :-
    recordz(growing, 1), recordz(growing, 2), recorded(growing, X), recordz(growing, 3), recorda(growing, 0).
test(erasures_are_seen, all(X == [1, 3])) :-
    recordz(shrinking, 1), recordz(shrinking, 2, R), recordz(shrinking, 3),
    recorded(shrinking, X), ( X == 1 -> erase(R) ; true ).
test(keys_are_listed_once, all(K == [listed])) :-
    recordz(listed, 1), recorda(listed, 2), current_key(K), K == listed.
test(erase_twice, error(existence_error(db_reference, _))) :-
    recordz(twice, 1, R), erase(R), erase(R).
test(errors, [forall(member(G - Error,
        [ recorda(_, a) - instantiation_error, recordz(1.5, a) - type_error(key, 1.5),
          recordz(k, a, r) - uninstantiation_error(r), recorded(k, _, r) - type_error(db_reference, r),
          instance(_, _) - instantiation_error, flag(k, _, _) - instantiation_error
        ])), error(Error)]) :-
    call(G).
test(flag, true([A, B, C] == [0, 2, done])) :-
    flag(counter, A, A + 1), ( flag(counter, N, N * 2), fail ; get_flag(counter, B) ),
    set_flag(counter, done), flag(counter, C, C).

:- end_tests(records).
