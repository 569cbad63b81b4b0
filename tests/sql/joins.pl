% A join gives the answers of the same conjunction in Prolog, in either database.

:- use_module(support).
:- source(Source), connect(Source).

:- Big is 10 ^ 25, Low is -Big, Tenth is rdiv(1, 10),
   fresh(person/5, 'name text, city varchar(9), age integer, balance numeric, born date',
         [ person(ann, 東京, 30, Tenth, date(1990, 5, 1)), person('Bob', 大阪, 17, Big, date(2003, 1, 9)),
           person(cy, null, 45, Low, date(1975, 12, 31)), person(dee, 東京, null, 30, null),
           person(ann, 東京, 30, Tenth, date(1990, 5, 1)) ]),
   fresh(place/3, 'city text, code integer NOT NULL, height double precision',
         [place(東京, 3, 0.1), place(大阪, 30, 17.5), place(null, 0, 30.0)]).

tables((person(N, C, A, B, D), place(C, K, H)), [N, C, A, B, D, K, H]).
tables((person(N, C, A, B, D), place(_, K, H)), [N, C, A, B, D, K, H]).

condition([N, C, A, B, D, K, H], Test) :-
    Tenth is rdiv(1, 10), Big is 10 ^ 25,
    (   member(Name, [<, >, =<, >=, =:=, =\=]),
        member(Left-Right, [ A-30, 30-A, A-17.5, A-K, A-H, B-Tenth, B-0.1, B-Big, B-0, B-A, A-B, H-0.1, H-Tenth, H-30, B-H,
                             A-(K * 10), A-(10 ^ 12) ])
    ;   member(Name, [@<, @>, @=<, @>=, \==, \=, ==]),
        member(Left-Right, [N-ann, b-N, C-東京, N-C, A-30, A-K, D-date(1990, 5, 1), N-7, C-null])
    ),
    Test =.. [Name, Left, Right].

holds(Test) :-
    (   functor(Test, Name, _), memberchk(Name, [\==, \=, ==]) -> true ; \+ ( sub_term(Part, Test), Part == null ) ),
    call(Test).

answers(Variables, Goal, Answers) :- findall(Variables, Goal, Found), msort(Found, Answers).

:- begin_tests(joins).

test(as_in_prolog, true(Differing == [])) :-
    findall(Tables-Test,
            ( tables(Tables, Variables), condition(Variables, Test),
              answers(Variables, ( Tables, holds(Test) ), Expected),
              answers(Variables, sql_join(( Tables, Test )), Joined),
              Joined \== Expected ),
            Differing).
test(null_joins_null, all(Code == [0])) :- sql_join(( person(cy, City, _, _, _), place(City, Code, _) )).
test(self_join, all(Name == [dee, dee])) :-
    sql_join(( person(Other, City, _, _, _), Other = ann, person(Name, City, _, _, _), Name \== Other )).
test(ground) :- sql_join(( place(東京, 3, 0.1), place(大阪, 30, 17.5), 1 < 2 )), \+ sql_join(( place(東京, 3, _), 2 < 1 )).
test(one_statement_with_parameters) :-
    sql_join_text(( person(ann, City, Age, _, _), place(City, _, _), Age > 18 ), Text),
    forall(member(Part, ['FROM "person" AS t0, "place" AS t1', 't0."name" = $1', 't0."age" > $2', 't1."city"']),
           sub_atom(Text, _, _, _, Part)),
    \+ sub_atom(Text, _, _, _, ann), \+ sub_atom(Text, _, _, _, '18').
test(later_updates_are_not_seen, [true(Count == 9), cleanup(retractall(place(new, _, _)))]) :-
    aggregate_all(count, ( sql_join(( place(_, _, _), place(_, _, _) )), assertz(place(new, 1, 1)) ), Count).
test(only_tables, error(domain_error(table_goal, atom(_)))) :- sql_join(( place(City, _, _), atom(City) )).
test(unbound, error(instantiation_error)) :- sql_join(( place(_, Code, _), Code < _ )).
test(one_connection, [error(domain_error(table_goal, _)), cleanup(disconnect)]) :-
    connect(sqlite(':memory:')), fresh(aside/1, 'a integer', []), sql_join(( place(_, Code, _), aside(Code) )).

:- end_tests(joins).
