% What is peculiar to SQLite.

:- use_module(support).
:- connect(sqlite('test.db')).

:- begin_tests(sqlite).

test(big_integers, true(Rows == [t(Low), t(Big)])) :-
    Big is 1 << 64, Low is -Big, fresh(t/1, 'a integer', [t(Big), t(Low)]), t(Big), rows(t(_), Rows).
test(values_of_another_type_are_found, forall(member(Type, [integer, date, boolean, numeric]))) :-
    atom_concat('a ', Type, Columns), fresh(t/1, Columns, []),
    sql('INSERT INTO t VALUES (''word''), (2.5), (7), (x''ff''), (''2020-1-1'')'),
    aggregate_all(count, t(_), 5), forall(t(Value), aggregate_all(count, t(Value), 1)), \+ t('7').
test(untyped_column, true(Rows == Sorted)) :-
    Facts = [t(1), t(1.5), t('1'), t(blob([1])), t(null)], fresh(t/1, a, Facts), rows(t(_), Rows), msort(Facts, Sorted),
    Big is 1 << 64, raises(assertz(t(Big)), representation_error(_)).
test(text_does_not_become_a_number, error(representation_error(column_affinity))) :-
    fresh(t/1, 'a string', [t(word), t('007')]).
test(float_does_not_become_an_integer, true(Rows == [t(1.5)])) :-
    fresh(t/1, 'a money', [t(1.5)]), raises(assertz(t(2.0)), representation_error(column_affinity)), rows(t(_), Rows).
test(large_float_in_a_numeric_column, true(Value == 1.0e18)) :-
    fresh(t/1, 'a numeric', []), extdefine(rdb(real(float), t)), assertz(real(1.0e18)), real(Value).
test(strict_table, true(Rows == [s(2.0), s('007')])) :-
    sql('CREATE TABLE s (a any, b integer) STRICT'), extdefine(rdb(s/1, s(a))),
    assertz(s('007')), assertz(s(2.0)), rows(s(_), Rows),
    raises(sql('INSERT INTO s VALUES (1, ''word'')'), sql_error(data, _, _)).
test(pragma_after_a_comment, [cleanup(sql('PRAGMA foreign_keys = ON')), true(Row == [0])]) :-
    sql('/* A transaction would ignore it. */ PRAGMA foreign_keys = OFF; SELECT 1; SELECT 2'), sql('PRAGMA foreign_keys', [], Row).
test(no_nan, error(representation_error(float))) :- NaN is nan, fresh(t/1, 'a real', [t(NaN)]).
test(text_with_nul, true(Text == 'a\0\b')) :- fresh(t/1, 'a text', [t('a\0\b')]), t(Text).
test(not_utf8, all(Seen == [a, b, c, t/1])) :-
    fresh(t/1, 'a text', [t(a), t(b), t(c)]), sql('INSERT INTO t VALUES (CAST(x''ff'' AS text))'),
    catch(t(Seen), error(representation_error(character), context(Seen, _)), true).
test(case_matters) :- fresh(t/1, 'a text COLLATE NOCASE', [t(abc)]), \+ t('ABC'), retractall(t('ABC')), t(abc).
test(without_rowid, true(Rows == [w(b)])) :-
    sql('CREATE TABLE w (a integer, b integer, c text, PRIMARY KEY (a, b)) WITHOUT ROWID; \
         INSERT INTO w VALUES (1, 1, ''b''), (1, 2, ''b'')'),
    extdefine(rdb(w/1, w(c))), once(retract(w(b))), rows(w(_), Rows).
test(column_named_rowid, true(Rows == [t(1)])) :-
    fresh(t/1, 'rowid integer', [t(1), t(1)]), once(retract(t(1))), rows(t(_), Rows).
test(retract_does_not_see_what_a_trigger_adds, true(Seen == [1, 2, 3])) :-
    fresh(t/1, 'a integer', [t(1), t(2), t(3)]),
    sql('CREATE TRIGGER again AFTER DELETE ON t WHEN old.a < 9 BEGIN INSERT INTO t VALUES (old.a + 10); END'),
    findall(A, retract(t(A)), Seen).
test(rolled_back_by_the_database, true(Rows == [t(1)])) :-
    fresh(t/1, 'a integer UNIQUE ON CONFLICT ROLLBACK', [t(1)]),
    raises(transaction(( assertz(t(2)), raises(assertz(t(1)), _), assertz(t(3)) )), sql_error(transaction, _, _)),
    raises(transaction(( assertz(t(2)), raises(assertz(t(1)), _) )), sql_error(transaction, _, _)),
    rows(t(_), Rows).
test(commit_meets_a_reader, [cleanup(disconnect(writer)), true(Rows == [t(1), t(2)])]) :-
    fresh(t/1, 'a integer', [t(1), t(2)]),
    connect(sqlite('test.db'), writer, [lock_timeout(0)]), extdefine(rdb(same/1, t)),
    raises(( t(_), assertz(same(3)) ), sql_error(locked, _, _)),
    raises(( t(_), transaction(assertz(same(4))) ), sql_error(locked, _, _)),
    rows(t(_), Rows).
test(waiting_can_be_interrupted, cleanup(( sql(on(default, 'ROLLBACK')), disconnect(waiter) ))) :-
    fresh(t/1, 'a integer', []), connect(sqlite('test.db'), waiter, [lock_timeout(1000)]),
    sql(on(default, 'BEGIN EXCLUSIVE')),
    catch(( call_with_time_limit(0.05, sql('DELETE FROM t')), fail ), time_limit_exceeded, true).
test(not_a_database, error(sql_error(connection, _, _))) :-
    open('notes.txt', write, Stream), forall(between(1, 50, _), write(Stream, 'not a database ')), close(Stream),
    connect(sqlite('notes.txt')).

:- end_tests(sqlite).
