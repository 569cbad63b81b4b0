% Transactions, in either database.

:- use_module(support).
:- source(Source), connect(Source).

keys :- fresh(k/1, 'k integer PRIMARY KEY', [k(1)]).

% The keys as another connection sees them.
committed(Keys) :-
    source(Source),
    setup_call_cleanup(connect(Source, other), findall(K, sql('SELECT k FROM k ORDER BY k', [], [K]), Keys), disconnect(other)).

:- begin_tests(transactions).

test(commit, [setup(keys), true(Keys == [2, 3])]) :-
    transaction(( assertz(k(2)), retract(k(1)), k(2), assertz(k(3)) )), committed(Keys).
test(once, [setup(keys), all(K == [1])]) :- assertz(k(2)), transaction(( k(K), retract(k(K)) )).
test(failure, [setup(keys), true(Keys == [1])]) :-
    \+ transaction(( assertz(k(2)), retractall(k(1)), fail )), \+ k(2), committed(Keys).
test(exception, [setup(keys), true(Keys == [1, 3])]) :-
    catch(transaction(( assertz(k(2)), k(_), throw(out) )), out, true), assertz(k(3)), committed(Keys).
test(broken_constraint, [setup(keys), true(Keys == [1])]) :-
    raises(transaction(( assertz(k(2)), assertz(k(1)) )), sql_error(constraint, _, _)), committed(Keys).
test(caught_errors_spare_it, [setup(keys), true(Keys == [1, 2, 3])]) :-
    transaction(( assertz(k(2)), raises(assertz(k(1)), _), raises(sql('SELEC'), _), \+ k(5000000000), assertz(k(3)) )),
    committed(Keys).
test(nested, [setup(keys), true(Keys == [1, 3, 5])]) :-
    transaction(( \+ transaction(( assertz(k(2)), fail )), transaction(assertz(k(3))),
                  \+ transaction(( transaction(assertz(k(4))), fail )), assertz(k(5)) )),
    committed(Keys).
test(time_limit, [setup(keys), true(Keys == [1, 3])]) :-
    catch(call_with_time_limit(0.1, transaction(( assertz(k(2)), repeat, k(_), fail ))), time_limit_exceeded, true),
    assertz(k(3)), committed(Keys).
test(under_an_open_call, [setup(keys), true(Seen-Keys == [1, 2]-[1, 2, 12])]) :-
    assertz(k(2)),
    findall(K, ( k(K), M is K + 10, ignore(transaction(( assertz(k(M)), K == 2 ))) ), Seen), committed(Keys).
test(inside_one_begun_in_sql, [setup(keys), true(Keys == [1])]) :-
    sql('BEGIN'), transaction(assertz(k(2))), sql('ROLLBACK'), committed(Keys).
test(script_that_quotes_a_keyword, [setup(keys), true(Keys == [1])]) :-
    raises(sql('INSERT INTO k VALUES (2); SELECT ''a; commit''; /* ; begin */ INSERT INTO k VALUES (1)'), _), committed(Keys).
test(commit_can_fail, [setup(keys), cleanup(sql('DROP TABLE child')), true(Keys == [1])]) :-
    fresh(child/1, 'k integer REFERENCES k DEFERRABLE INITIALLY DEFERRED', []),
    raises(transaction(( assertz(k(2)), assertz(child(9)) )), sql_error(constraint, _, _)),
    raises(assertz(child(9)), sql_error(constraint, _, _)),
    \+ child(_), committed(Keys).
test(all_connections, [setup(keys), cleanup(disconnect(side))]) :-
    connect(sqlite(':memory:'), side), fresh(aside/1, 'a integer', []),
    \+ transaction(( assertz(k(2)), assertz(aside(2)), fail )), \+ k(2), \+ aside(2),
    transaction(( assertz(k(3)), assertz(aside(3)) )), k(3), aside(3).
test(no_disconnecting, [setup(keys), error(permission_error(close, connection, default))]) :-
    transaction(( assertz(k(2)), disconnect )).

:- end_tests(transactions).
