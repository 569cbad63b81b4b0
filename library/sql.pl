% Tables of SQLite and PostgreSQL as predicates.

:- module(sql, [
    connect/1, connect/2, connect/3, disconnect/0, disconnect/1, current_connection/1, use_connection/1,
    extdefine/1, extdefine/2, transaction/1, sql/1, sql/2, sql/3, sql_changes/3, sql_join/1, sql_join_text/2
]).

:- meta_predicate((extdefine(:), extdefine(+, :), transaction(0), sql_join(0), sql_join_text(0, -))).

%! connect(+Source)
%  Connects to sqlite(File), postgres(URL) or rdb(User, Password), and makes that the current connection.
connect(Source) :-
    '$sql_connect'(Source, _, []).

%! connect(+Source, ?Name)
%  Like connect/1. Name is an atom for the connection; if it is unbound, one is chosen.
connect(Source, Name) :-
    '$sql_connect'(Source, Name, []).

%! connect(+Source, ?Name, +Options)
%  Like connect/2, with the options lock_timeout(Seconds), read_only(Bool) and create(Bool).
connect(Source, Name, Options) :-
    '$sql_connect'(Source, Name, Options).

%! disconnect
%  Closes the current connection. The one that was current before it is so again.
disconnect :-
    '$sql_current'(Name),
    '$sql_disconnect'(Name).

%! disconnect(+Name)
%  Closes a connection. Its tables work again once another is made under the same name.
disconnect(Name) :-
    '$sql_disconnect'(Name).

%! current_connection(?Name)
%  Name is an open connection. The current one comes first.
current_connection(Name) :-
    '$sql_connections'(Names),
    (   var(Name) -> member(Name, Names) ; memberchk(Name, Names) ).

%! use_connection(+Name)
%  Makes a connection the current one.
use_connection(Name) :-
    '$sql_use'(Name).

%! extdefine(:Declaration)
%  Defines a predicate whose facts are the rows of a table of the current connection. Declaration is
%  rdb(Head, Table), where Head has types as its arguments or is Name/Arity.
extdefine(Declaration) :-
    '$sql_current'(Name),
    '$sql_define'(Name, Declaration).

%! extdefine(+Connection, :Declaration)
%  Like extdefine/1, for a table of Connection.
extdefine(Name, Declaration) :-
    '$sql_define'(Name, Declaration).

%! transaction(:Goal)
%  Runs Goal once. What it changes in SQL databases is committed if it succeeds, and rolled back if it
%  fails or raises an exception. Transactions nest. Dynamic predicates are not rolled back.
transaction(Goal) :-
    '$sql_next_level'(Level),
    call_cleanup(attempt(Level, Goal), '$sql_rollback'(Level)).

% An interrupt could come between a failure and the cleanup, so a failure does not wait for that.
attempt(Level, Goal) :-
    '$sql_begin'(Level),
    (   call(Goal) -> '$sql_commit'(Level) ; '$sql_rollback'(Level), fail ).

%! sql(+Statements)
%  Runs SQL text without parameters, which may be several statements. In this and the other sql
%  predicates, on(Connection, Text) in place of the text chooses the connection.
sql(Statements) :-
    addressed(Statements, Name, Text),
    '$sql_script'(Name, Text).

%! sql(+Statement, +Parameters)
%  Runs one statement, in which `?` or `$1`, `$2`, ... stand for the elements of Parameters.
sql(Statement, Parameters) :-
    sql_changes(Statement, Parameters, _).

%! sql(+Statement, +Parameters, ?Row)
%  Row is the list of the values of each row that Statement gives.
sql(Statement, Parameters, Row) :-
    addressed(Statement, Name, Text),
    '$sql_query'(Name, Text, Parameters, Row).

%! sql_changes(+Statement, +Parameters, -Count)
%  Like sql/2. Count rows were inserted, updated or deleted.
sql_changes(Statement, Parameters, Count) :-
    addressed(Statement, Name, Text),
    '$sql_update'(Name, Text, Parameters, Count).

addressed(Statement, Name, Text) :-
    (   nonvar(Statement), Statement = on(Name, Text) -> true ; '$sql_current'(Name), Text = Statement ).

%! sql_join(:Conjunction)
%  Runs a conjunction of table goals and comparisons as one SELECT.
sql_join(Conjunction) :-
    conjunction_parts(Conjunction, Tables, Tests),
    (   Tables == [] -> true ; '$sql_join'(Tables, Tests) ),
    all_hold(Tests).

%! sql_join_text(:Conjunction, -Text)
%  Text is the statement that sql_join/1 would run. It fails if no row can match.
sql_join_text(Conjunction, Text) :-
    copy_term(Conjunction, Copy),
    conjunction_parts(Copy, Tables, Tests),
    '$sql_join_text'(Tables, Tests, Text).

conjunction_parts(Conjunction, Tables, Tests) :-
    must_be(acyclic, Conjunction),
    parts(Conjunction, Tables, [], Written, []),
    maplist(evaluated, Written, Tests).

% Equations are solved here, which makes them conditions on columns.
parts(Qualified, Tables, MoreTables, Tests, MoreTests) :-
    strip_module(Qualified, Module, Goal),
    must_be(callable, Goal),
    (   Goal = (First, Second)
    ->  parts(Module:First, Tables, Tables1, Tests, Tests1),
        parts(Module:Second, Tables1, MoreTables, Tests1, MoreTests)
    ;   ( Goal == true ; Goal = (Left = Right) ; Goal = (Left == Right) )
    ->  Left = Right, Tables = MoreTables, Tests = MoreTests
    ;   comparison(Goal, _)
    ->  Tables = MoreTables, Tests = [Goal|MoreTests]
    ;   Tables = [Module:Goal|MoreTables], Tests = MoreTests
    ).

comparison(_ < _, arithmetic).
comparison(_ > _, arithmetic).
comparison(_ =< _, arithmetic).
comparison(_ >= _, arithmetic).
comparison(_ =:= _, arithmetic).
comparison(_ =\= _, arithmetic).
comparison(_ @< _, order).
comparison(_ @> _, order).
comparison(_ @=< _, order).
comparison(_ @>= _, order).
comparison(_ \== _, difference).
comparison(_ \= _, difference).

evaluated(Written, Test) :-
    (   comparison(Written, arithmetic)
    ->  Written =.. [Name|Sides], maplist(evaluated_side, Sides, Values), Test =.. [Name|Values]
    ;   Test = Written
    ).

evaluated_side(Side, Value) :-
    (   ground(Side), \+ has_null(Side) -> Value is Side ; Value = Side ).

% The database may pass rows that Prolog would not, since it rounds and collates in its own way.
all_hold([]).
all_hold([Test|Tests]) :-
    (   comparison(Test, difference) -> true ; \+ has_null(Test) ),
    call(Test),
    all_hold(Tests).

has_null(Term) :-
    (   compound(Term)
    ->  functor(Term, _, Arity), between(1, Arity, Index), arg(Index, Term, Argument), has_null(Argument)
    ;   Term == null
    ).
