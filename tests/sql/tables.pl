% A table behaves as facts, in either database.

:- use_module(support).
:- source(Source), connect(Source).

cities :- fresh(city/2, 'name varchar(20), code integer', [city(東京, 3), city(大阪, 6), city(横浜, 45)]).

numbers(Count) :-
    fresh(n/1, 'n integer', []),
    sql('WITH RECURSIVE c(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM c WHERE i < ?) INSERT INTO n SELECT i FROM c', [Count]).

% Leaves the numbers up to 500 as facts.
:- dynamic(was/1).
churn :- forall(between(1, 500, N), ( assertz(was(0)), retract(was(0)), retractall(was(N)), assertz(was(N)) )).

% Another connection can take the whole table only if no cursor is open on it.
is_released :-
    source(Source),
    (   on_sqlite -> Lock = 'BEGIN EXCLUSIVE; COMMIT' ; Lock = 'BEGIN; LOCK TABLE n; COMMIT' ),
    setup_call_cleanup(connect(Source, other, [lock_timeout(0.5)]),
                       catch(sql(Lock), error(sql_error(locked, _, _), _), fail),
                       disconnect(other)).

:- begin_tests(calls, [setup(cities)]).

test(by_key, true(Code == 3)) :- leaves_no_choice(city(東京, Code)).
test(by_value, true(Name == 大阪)) :- city(Name, 6).
test(ground) :- city(横浜, 45), \+ city(横浜, 3).
test(all, true(Rows == [city(大阪, 6), city(東京, 3), city(横浜, 45)])) :- rows(city(_, _), Rows).
test(values_that_no_row_has, forall(( Big is 1 << 80, Ring = [a|Ring],
                                      member(Goal, [ city(3, _), city(_, '3'), city(_, 3.0), city(_, Big), city(_, 5000000000),
                                                     city(f(x), _), city(f(_), _), city(Ring, _), city('a\0\b', _), city(X, X) ]) ))) :-
    \+ Goal.
test(nested, true(Count == 27)) :- aggregate_all(count, ( city(_, _), city(_, _), city(N, _), city(N, _) ), Count).
test(bagof, true(Codes == [3, 6, 45])) :- setof(Code, Name^city(Name, Code), Codes).
test(clause, true(Body-Code == true-3)) :- clause(city(東京, Code), Body).
test(delayed_goals, all(Code == [45])) :- freeze(Code, Code > 10), city(_, Code).
test(values_are_not_sql) :- \+ city('x'' OR ''1''=''1', _), city(東京, 3).
test(declared_types, true(Code == 3)) :- extdefine(rdb(b(nchar(20), int), city)), b(東京, Code).
test(chosen_columns, true(Name == 東京)) :- extdefine(rdb(by_code/2, city(code, name))), by_code(3, Name).
test(wrong_declarations, forall(member(Declaration-Formal, [
    _-instantiation_error,
    city/2-domain_error(table_declaration, _),
    rdb(f/2, nowhere)-existence_error(table, nowhere),
    rdb(f/3, city)-domain_error(table_arity, f/3),
    rdb(f/1, city(size))-existence_error(column, size),
    rdb(f(int, word), city)-domain_error(sql_type, word),
    rdb(f(int, _), city)-instantiation_error,
    rdb(f/2, 7)-type_error(atom, 7),
    rdb(user:numbers/1, city(code))-permission_error(modify, procedure, numbers/1)
]))) :- raises(extdefine(Declaration), Formal).
test(quoted_names, true(Rows == [odd(1, 2)])) :-
    sql('DROP TABLE IF EXISTS "a ""b""; 表"; CREATE TABLE "a ""b""; 表" ("select" integer, "x""?$1" integer)'),
    extdefine(rdb(odd/2, 'a "b"; 表')),
    assertz(odd(1, 2)), assertz(odd(3, 4)), retract(odd(3, _)), rows(odd(_, 2), Rows).
test(schema, true(Code == 6)) :-
    (   on_sqlite -> Schema = main ; Schema = public ),
    extdefine(rdb(placed/2, Schema:city)), placed(大阪, Code).
test(view, [true(Name == 東京), cleanup(sql('DROP VIEW low'))]) :-
    sql('CREATE VIEW low AS SELECT name FROM city WHERE code < 5'),
    extdefine(rdb(low/1, low)), low(Name),
    raises(retract(low(_)), permission_error(modify, view, low/1)).

:- end_tests(calls).

:- begin_tests(updates).

test(insert, [setup(cities), true(Count == 6)]) :-
    assertz(city(a, 1)), asserta(city(b, 2)), assert((city(c, 3) :- true)), aggregate_all(count, city(_, _), Count).
test(refused, [setup(cities), forall(member(Clause-Formal, [
    city(_, 1)-instantiation_error,
    city(a, b)-type_error(integer, b),
    city(1, 1)-type_error(_, 1),
    city('123456789012345678901', 1)-representation_error(text_length),
    (city(a, 1) :- fail)-type_error(fact, _)
]))]) :- raises(assertz(Clause), Formal), aggregate_all(count, city(_, _), 3).
test(in_place_of_a_dynamic_predicate_with_hot_code, true(Count == 500)) :-
    churn, retractall(user:was(_)), fresh(was/1, 'a integer PRIMARY KEY', []),
    transaction(churn), sql('SELECT count(*) FROM was', [], [Count]).
test(characters_are_counted, setup(cities)) :-
    length(Characters, 20), maplist(=(東), Characters), atom_chars(Name, Characters),
    assertz(city(Name, 0)), city(Name, 0).
test(one_of_two_equal_rows, true(Rows == [t(a, null)])) :-
    fresh(t/2, 'a text, b integer', [t(a, null), t(a, null)]), once(retract(t(a, _))), rows(t(_, _), Rows).
test(retract_on_backtracking, [setup(cities), true(Codes-Rows == [3, 6, 45]-[])]) :-
    setof(Code, Name^retract(city(Name, Code)), Codes), rows(city(_, _), Rows).
test(retract_needs_a_match, true(Rows == [t(1, 2)])) :-
    fresh(t/2, 'a integer, b integer', [t(1, 2), t(3, 3)]),
    \+ retract((t(_, _) :- fail)), \+ retract(t(9, _)), forall(retract(t(X, X)), true), rows(t(_, _), Rows).
test(retractall, [setup(cities), true(Rows-None == [city(横浜, 45)]-[])]) :-
    retractall(city(東京, _)), retractall(city(_, 6)), retractall(city(_, no)), retractall(city(_, 5000000000)),
    rows(city(_, _), Rows), retractall(city(_, _)), rows(city(_, _), None).
test(retractall_of_a_pattern, true(Rows == [d(1, 2, date(2021, 1, 1))])) :-
    fresh(d/3, 'a integer, b integer, c date', [d(1, 1, null), d(1, 2, date(2020, 5, 5)), d(1, 2, date(2021, 1, 1))]),
    retractall(d(X, X, _)), retractall(d(_, _, date(2020, _, _))), var(X), rows(d(_, _, _), Rows).
test(constraint, true(Rows == [k(1)])) :-
    fresh(k/1, 'k integer PRIMARY KEY', [k(1)]),
    raises(assertz(k(1)), sql_error(constraint, _, Reason)), downcase_atom(Reason, Words), once(sub_atom(Words, _, _, _, unique)),
    raises(sql('INSERT INTO k VALUES (2), (1)', []), sql_error(constraint, _, _)),
    raises(sql('INSERT INTO k VALUES (3); INSERT INTO k VALUES (1)'), sql_error(constraint, _, _)),
    raises(sql('BEGIN; INSERT INTO k VALUES (4); INSERT INTO k VALUES (1); COMMIT'), sql_error(constraint, _, _)),
    rows(k(_), Rows).

:- end_tests(updates).

:- begin_tests(open_calls).

size(3).
size(700).

test(later_inserts_are_not_seen, [forall(size(Size)), true(Seen == Size)]) :-
    numbers(Size),
    aggregate_all(count, ( n(N), ( N =< 3 -> M is N + 1000, assertz(n(M)) ; true ) ), Seen), n(1003).
test(later_deletes_are_not_seen, [forall(size(Size)), true(Seen == Size)]) :-
    numbers(Size), aggregate_all(count, ( n(N), ( N == 1 -> retractall(n(_)) ; true ) ), Seen), \+ n(_).
test(nor_raw_updates, [forall(size(Size)), true(Most == Size)]) :-
    numbers(Size), aggregate_all(max(N), ( n(N), ( N == 2 -> sql('UPDATE n SET n = 9999') ; true ) ), Most).
test(nor_by_outer_calls, true(Seen == 15)) :-
    numbers(3), aggregate_all(count, ( n(A), n(B), ( A-B == 1-2 -> assertz(n(4)), assertz(n(5)), assertz(n(6)) ; true ) ), Seen).
test(nor_by_a_raw_query, true(Seen == 3)) :-
    numbers(3), aggregate_all(count, ( sql('SELECT n FROM n', [], [N]), assertz(n(N)) ), Seen).
test(retract_and_assert, true(Rows == [n(11), n(12), n(13)])) :-
    numbers(3), forall(retract(n(N)), ( M is N + 10, assertz(n(M)) )), rows(n(_), Rows).
test(retract_passes_rows_that_are_gone, true(Seen-Rows == [1]-[n(7), n(8), n(9)])) :-
    numbers(3),
    findall(N, ( retract(n(N)), retractall(n(_)), forall(between(7, 9, M), assertz(n(M))) ), Seen), rows(n(_), Rows).
test(retract_under_a_call, true(Seen == 3)) :-
    numbers(3), aggregate_all(count, ( n(_), ignore(retract(n(_))), ignore(retract(n(_))) ), Seen).
test(an_update_commits_at_once, cleanup(disconnect(other))) :-
    numbers(700), source(Source), connect(Source, other), use_connection(default),
    once(( n(_), assertz(n(0)), sql(on(other, 'SELECT n FROM n WHERE n = 0'), [], [0]) )).
test(cursor_is_closed, forall(member(Goal, [ once(n(_)), ( n(_), n(_) -> true ), catch(( n(_), throw(out) ), out, true),
                                             \+ ( n(_), fail ), once(retract(n(_))), once(sql('SELECT n FROM n', [], _)) ]))) :-
    numbers(700), call(Goal), is_released.
test(cursor_is_open_until_then) :- numbers(700), once(( n(_), \+ is_released )).
test(an_error_inside_spares_it, true(Seen == 700)) :-
    numbers(700), aggregate_all(count, ( n(N), ( N == 5 -> raises(sql('SELECT nonsense'), sql_error(statement, _, _)) ; true ) ), Seen).
test(batches_give_every_row_and_no_choice_after_the_last, forall(member(Size, [2, 5, 6, 21, 22, 700]))) :-
    numbers(Size), findall(N, n(N), Found), msort(Found, Sorted), numlist(1, Size, Sorted),
    last(Found, Last), call_cleanup(n(X), Done = true), X == Last, Done == true.
test(deeply_nested) :- numbers(2), once(nest(200)), is_released.

nest(0) :- assertz(n(3)).
nest(Depth) :- Depth > 0, n(_), Less is Depth - 1, nest(Less).

:- end_tests(open_calls).

:- begin_tests(raw_sql).

test(rows, [setup(cities), all(Row == [[大阪, 6], [横浜, 45]])]) :-
    sql('SELECT name, code FROM city WHERE code > ? AND name <> ''?'' ORDER BY code', [3], Row).
test(numbered, [setup(cities), true(Row == [東京])]) :-
    sql('SELECT name FROM city WHERE code < $2 AND code > $1 AND code <> $2', [1, 6], Row).
test(changes, [setup(cities), true(A-B == 2-0)]) :-
    sql_changes('UPDATE city SET code = 0 WHERE code > ?', [3], A), sql_changes('SELECT 1', [], B).
test(returning_is_run_whole, [setup(cities), true(Rows == [])]) :-
    once(sql('DELETE FROM city RETURNING code', [], [_])), rows(city(_, _), Rows).
test(wrong, [setup(cities), forall(member(Goal-Formal, [
    sql('SELEC')-sql_error(statement, _, _),
    sql('SELECT name FROM city WHERE code = ?', [1, 2])-sql_error(statement, _, _),
    sql('DELETE FROM city; DELETE FROM city', [])-sql_error(statement, _, _),
    sql('SELECT 1\0\; DELETE FROM city')-sql_error(statement, _, _),
    sql('SELECT ?', [_])-instantiation_error,
    sql('SELECT ?', [f(x)])-type_error(_, f(x)),
    sql('SELECT 1', [], row)-type_error(list, row),
    sql(on(nowhere, 'SELECT 1'))-existence_error(connection, nowhere)
]))]) :- raises(Goal, Formal), city(東京, 3).
test(many_statements) :-
    forall(( between(1, 2, _), between(1, 300, N) ), ( format(atom(Text), 'SELECT ~d', [N]), sql(Text, [], [N]) )).
test(altered_table, true(Row == [a, b])) :-
    fresh(t/1, 'a integer', [t(1)]), sql('SELECT * FROM t WHERE a = ?', [1], [1]),
    fresh(t/2, 'a text, b text', [t(a, b)]), sql('SELECT * FROM t WHERE a = ?', [a], Row).
test(time_limit, [setup(cities), forall(member(Result, ['count(*)', i]))]) :-
    atomic_list_concat(['WITH RECURSIVE c(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM c) SELECT ', Result, ' FROM c'], Endless),
    catch(call_with_time_limit(0.1, ( sql(Endless, [], [none]), fail )), time_limit_exceeded, true),
    city(東京, 3).

:- end_tests(raw_sql).

:- begin_tests(connections).

test(several, true(Names-Rows == [default, side]-[city(東京, 3), aside(1)])) :-
    cities, connect(sqlite(':memory:'), side), fresh(aside/1, 'a integer', [aside(1)]), use_connection(default),
    findall(Name, current_connection(Name), Names),
    Rows = [city(東京, _), aside(_)], maplist(call, Rows), disconnect(side).
test(names_are_chosen, true(Name == connection_2)) :- connect(sqlite(':memory:'), Name), disconnect.
test(name_in_use, error(permission_error(create, connection, default))) :- connect(sqlite(':memory:'), default).
test(tables_outlive_a_connection, true(Code == 3)) :-
    cities, disconnect,
    raises(city(_, _), existence_error(connection, default)), raises(disconnect, existence_error(connection, _)),
    source(Source), connect(Source), city(東京, Code).
test(closed_under_a_call) :-
    cities, source(Source),
    raises(( city(_, _), disconnect, connect(Source), fail ), sql_error(connection, _, _)).
test(read_only, cleanup(disconnect(reader))) :-
    cities, source(Source), connect(Source, reader, [read_only(true)]),
    raises(sql('DELETE FROM city'), sql_error(statement, _, _)), city(東京, 3).
test(locked, [cleanup(disconnect(waiter)), true(Rows == [k(1)])]) :-
    fresh(k/1, 'k integer PRIMARY KEY', []), source(Source),
    connect(Source, waiter, [lock_timeout(0.05)]), extdefine(rdb(same/1, k)),
    sql(on(default, 'BEGIN')), assertz(k(1)),
    raises(assertz(same(1)), sql_error(locked, _, Reason)), once(sub_atom(Reason, _, _, _, lock)),
    sql(on(default, 'COMMIT')), same(1), rows(k(_), Rows).
test(wrong, forall(member(Goal-Formal, [
    connect(_)-instantiation_error,
    connect(oracle(x))-domain_error(database_source, _),
    connect(sqlite('no/such/folder.db'))-sql_error(connection, _, _),
    connect(sqlite('absent.db'), _, [create(false)])-sql_error(connection, _, _),
    connect(sqlite(':memory:'), _, [lock_timeout(-1)])-domain_error(connect_option, _),
    connect(sqlite(':memory:'), f(x))-type_error(atom, _),
    use_connection(nowhere)-existence_error(connection, nowhere)
]))) :- raises(Goal, Formal).

:- end_tests(connections).
