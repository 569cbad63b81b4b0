% The database that the tests run on: the PostgreSQL of RONRI_TEST_URL, or else a file of SQLite.

:- module(support, [source/1, on_postgres/0, on_sqlite/0, fresh/3, rows/2, raises/2, leaves_no_choice/1]).

:- meta_predicate((fresh(+, +, :), rows(0, -), raises(0, ?), leaves_no_choice(0))).

source(Source) :-
    (   getenv('RONRI_TEST_URL', URL) -> Source = postgres(URL) ; Source = sqlite('test.db') ).

on_postgres :- source(postgres(_)).
on_sqlite :- source(sqlite(_)).

% Makes a table afresh, defines a predicate of the same name for it, and asserts some facts.
fresh(Name/Arity, Columns, Module:Facts) :-
    (   on_sqlite -> sql('PRAGMA synchronous = OFF') ; true ),
    format(atom(Script), 'DROP TABLE IF EXISTS ~w; CREATE TABLE ~w (~w)', [Name, Name, Columns]),
    sql(Script),
    extdefine(rdb(user:Name/Arity, Name)),
    forall(member(Fact, Facts), assertz(Module:Fact)).

% The solutions of a goal, sorted.
rows(Module:Goal, Rows) :-
    findall(Goal, Module:Goal, Found),
    msort(Found, Rows).

raises(Goal, Formal) :-
    catch(( Goal, fail ), error(Raised, _), true),
    (   subsumes_term(Formal, Raised) -> Formal = Raised ; throw(unexpected(Raised)) ).

leaves_no_choice(Goal) :-
    call_cleanup(Goal, Done = true),
    (   Done == true -> true ; !, fail ).
