% What is peculiar to PostgreSQL. The PG* variables name the test's own server, whose certificate is for localhost.

:- use_module(support).
:- source(Source), connect(Source, killer), connect(Source).

% Connects as a user with more settings, and says whether TLS is in use.
login(Account, Host, Query, Tls) :-
    atomic_list_concat(['postgresql://', Account, @, Host, '/test?', Query], URL),
    setup_call_cleanup(connect(postgres(URL), trial), uses_tls(Tls), disconnect(trial)).

uses_tls(Tls) :- sql('SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()', [], [Tls]).

refused(Goal, Words) :-
    raises(Goal, sql_error(connection, _, Reason)),
    assertion(sub_atom(Reason, _, _, _, Words)), \+ sub_atom(Reason, _, _, _, secret).

setting(Name, File, Query) :-
    getenv('PGSSLROOTCERT', Root), file_directory_name(Root, Folder),
    atomic_list_concat([Name, =, Folder, /, File], Query).

% Has the server end the default connection.
terminate :-
    sql('SELECT pg_backend_pid()', [], [Process]), terminate(Process).

terminate(Process) :- sql(on(killer, 'SELECT pg_terminate_backend(?, 60000)'), [Process], [true]).

:- begin_tests(logging_in).

test(user_and_password, [true(Tls == true), cleanup(disconnect)]) :- connect(rdb(ronri, 'secret/語')), uses_tls(Tls).
test(password_variable, cleanup(( unsetenv('PGPASSWORD'), disconnect ))) :-
    refused(connect(rdb(ronri, '')), 'asks for a password'), setenv('PGPASSWORD', 'secret/語'), connect(rdb(ronri, '')).
test(password_file) :- setting(passfile, passwords, Query), login(hashed, localhost, Query, true).
test(older_methods, forall(member(Account, ['hashed:secret', 'plain:secret']))) :- login(Account, localhost, '', true).
test(client_certificate) :-
    setting(sslcert, 'client.crt', Certificate), setting(sslkey, 'client.key', Key),
    atomic_list_concat([Certificate, Key], &, Query), login(certified, localhost, Query, true).
test(wrong_password) :- refused(connect(rdb(ronri, not_the_secret)), 'password authentication failed').
test(without_tls) :- login('plain:secret', localhost, 'sslmode=disable', false).
test(socket) :- setting(host, '', Query), login('plain:secret', '', Query, false).
test(wrong_name, forall(member(Query, ['', 'sslmode=prefer', 'sslmode=require', 'sslmode=verify-full']))) :-
    refused(login('plain:secret', '127.0.0.1', Query, _), 'not valid for name').
test(any_name) :- login('plain:secret', '127.0.0.1', 'sslmode=verify-ca', true).
test(unknown_authority, forall(member(Mode, [prefer, require, 'verify-ca', 'verify-full']))) :-
    setting(sslrootcert, 'stranger.crt', Root), atomic_list_concat([Root, '&sslmode=', Mode], Query),
    refused(login('plain:secret', localhost, Query, _), 'UnknownIssuer').
test(not_among_the_roots_of_the_system) :- refused(login('plain:secret', localhost, 'sslrootcert=system', _), '').
test(any_name_from_any_authority) :-
    refused(login('plain:secret', localhost, 'sslrootcert=system&sslmode=verify-ca', _), 'needs a file').
test(certificate_without_a_key) :-
    setting(sslcert, 'client.crt', Query), refused(login('plain:secret', localhost, Query, _), sslkey).
test(settings_that_ask_for_no_more,
     forall(member(Query, ['channel_binding=prefer&gssencmode=disable', 'ssl=true', 'connect_timeout=-1']))) :-
    login('plain:secret', localhost, Query, true).
test(variables_are_not_ignored, [forall(member(Name = Value, ['PGCHANNELBINDING' = require, 'PGSERVICE' = other]))]) :-
    setup_call_cleanup(setenv(Name, Value), refused(login('plain:secret', localhost, '', _), Name), unsetenv(Name)).
test(malformed, forall(member(Query, ['sslmode=maybe', 'colour=red', 'port=secret', 'sslrootcert=absent.crt']))) :-
    refused(login('plain:secret', localhost, Query, _), '').

:- end_tests(logging_in).

:- begin_tests(postgres).

test(other_types_are_text, true(Rows == [Fact])) :-
    Fact = t('a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', '{"a": 1}', '{1,2}', infinity),
    fresh(t/4, 'a uuid, b json, c integer[], d date', [Fact]), Fact, \+ t(nonsense, _, _, _), rows(t(_, _, _, _), Rows).
test(out_of_range, error(sql_error(data, '22003', _))) :- fresh(t/1, 'a smallint', [t(40000)]).
test(time_zone, true(Time == timestamp(2020, 1, 1, 0, 0, 0))) :- sql('SELECT timestamptz ''2020-01-01 09:00+09''', [], [Time]).
test(formats_outlast_a_reset, [cleanup(disconnect(reset)), true(Time == timestamp(2020, 1, 1, 0, 0, 0))]) :-
    source(Source), connect(Source, reset), sql('DISCARD ALL'), sql('SELECT timestamptz ''2020-01-01 09:00+09''', [], [Time]).
test(placeholders, true(Row == [?, 7])) :- sql('SELECT $a1$?$a1$, /* /* ? */ ? */ ?::integer AS a$1 LIMIT?', [7, 1], Row).
test(failed_script_ends_its_transaction) :-
    raises(sql('START TRANSACTION; SELECT 1 / 0; COMMIT'), sql_error(data, _, _)), sql('SELECT 1', [], [1]).
test(negative_scale, true(Rows == [t(-200), t(0)])) :-
    fresh(t/1, 'a numeric(3, -2)', [t(-200), t(0)]),
    forall(member(Value, [149, 50, 100.5]), raises(assertz(t(Value)), representation_error(decimal_digits))), rows(t(_), Rows).
test(partitions, true(Rows == [part(2)])) :-
    sql('DROP TABLE IF EXISTS part; CREATE TABLE part (a integer) PARTITION BY LIST (a); \
         CREATE TABLE one PARTITION OF part FOR VALUES IN (1); CREATE TABLE two PARTITION OF part FOR VALUES IN (2); \
         INSERT INTO part VALUES (1), (2)'),
    extdefine(rdb(part/1, part)), retract(part(1)), rows(part(_), Rows).
test(statements_are_prepared_once, true(Runs == [3])) :-
    fresh(cached/1, 'a integer', [cached(1)]), forall(between(1, 3, N), ignore(cached(N))),
    findall(Count, sql('SELECT generic_plans + custom_plans FROM pg_prepared_statements WHERE statement LIKE ?',
                       ['SELECT%"cached"%'], [Count]), Runs).
test(error_among_the_rows, [true(Seen == 99), cleanup(sql('DROP VIEW failing'))]) :-
    sql('CREATE VIEW failing AS SELECT 1 / (100 - i) FROM generate_series(1, 200) i'), extdefine(rdb(failing/1, failing)),
    flag(seen, _, 0), raises(( failing(_), flag(seen, N, N + 1), fail ), sql_error(data, _, _)), flag(seen, Seen, Seen).
test(copy_is_refused, forall(member(Text, ['COPY t FROM STDIN', 'COPY t TO STDOUT']))) :-
    fresh(t/1, 'a integer', [t(1)]), raises(sql(Text), sql_error(_, _, _)), raises(sql(Text, []), sql_error(_, _, _)), t(1).
test(lost_connection, true(Rows == [t(1)])) :-
    fresh(t/1, 'a integer', [t(1)]),
    refused(transaction(( assertz(t(2)), terminate, assertz(t(3)) )), 'administrator command'),
    refused(t(_), 'administrator command'),
    source(Source), connect(Source), rows(t(_), Rows).
test(lost_before_the_commit, true(Rows == [])) :-
    fresh(t/1, 'a integer', []),
    refused(transaction(( assertz(t(2)), terminate )), ''), source(Source), connect(Source), rows(t(_), Rows).
test(lost_under_a_call) :-
    fresh(t/1, 'a integer', []), sql('INSERT INTO t SELECT generate_series(1, 1000)'),
    sql('SELECT pg_backend_pid()', [], [Process]),
    refused(( t(N), N == 1, terminate(Process), fail ), ''), source(Source), connect(Source).

:- end_tests(postgres).
