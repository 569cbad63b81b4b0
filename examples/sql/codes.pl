% Uses tables as predicates. It works in an SQLite database in memory, or, given the URL of a PostgreSQL
% database as its argument, in temporary tables there.

:- initialization(main, main).

main :-
    current_prolog_flag(argv, Arguments),
    (   last(Arguments, URL), sub_atom(URL, 0, _, _, postgres) -> connect(postgres(URL))
    ;   connect(sqlite(':memory:'))
    ),
    sql('CREATE TEMPORARY TABLE bb (city varchar(20) PRIMARY KEY, code integer NOT NULL); \
         CREATE TEMPORARY TABLE office (name text, city varchar(20), staff integer)'),
    extdefine(rdb(b(nchar(20), int), bb)),
    extdefine(rdb(office/3, office)),
    transaction(( assertz(b(東京, 3)), assertz(b(大阪, 6)), assertz(b(横浜, 45)),
                  assertz(office(head, 東京, 120)), assertz(office(west, 大阪, 8)) )),
    b(東京, Code),
    format('東京 has the code ~w~n', [Code]),
    forall(sql_join(( office(Name, City, Staff), b(City, Dial), Staff < 50 )),
           format('dial ~w for the small office ~w~n', [Dial, Name])),
    catch(assertz(b(東京, 4)), error(sql_error(Kind, _, _), _), format('refused: ~w~n', [Kind])),
    retract(b(横浜, _)),
    sql('SELECT count(*) FROM bb WHERE code < ?', [100], [Count]),
    format('~w cities are left~n', [Count]).
