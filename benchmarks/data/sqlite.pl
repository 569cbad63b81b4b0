% Ronri's side of the race against rusqlite: prints the seconds of one workload and the sum that it found.
% The arguments are the database, the workload, and the numbers of rows and of lookups.

:- initialization(main, main).

main :-
    current_prolog_flag(argv, Arguments),
    append(_, [File, Workload, RowsText, LookupsText], Arguments),
    atom_number(RowsText, Rows),
    atom_number(LookupsText, Lookups),
    connect(sqlite(File)),
    extdefine(rdb(item/3, item)),
    extdefine(rdb(price/2, item(id, price))),
    Start is cputime,
    run(Workload, Rows, Lookups, Sum),
    Seconds is cputime - Start,
    format('~9f ~d~n', [Seconds, Sum]).

run(lookup, Rows, Lookups, Sum) :- lookups(Lookups, Rows, 0, Sum).
run(lookup_in_transaction, Rows, Lookups, Sum) :- transaction(lookups(Lookups, Rows, 0, Sum)).
run(lookup_of_cached_rows, _, Lookups, Sum) :- transaction(lookups(Lookups, 1000, 0, Sum)).
run(scan, _, _, Sum) :- aggregate_all(sum(Price), item(_, _, Price), Sum).
run(scan_of_integers, _, _, Sum) :- aggregate_all(sum(Price), price(_, Price), Sum).

lookups(0, _, Sum, Sum) :- !.
lookups(Count, Rows, Sum0, Sum) :-
    Key is Count * 7919 mod Rows,
    item(Key, _, Price),
    Sum1 is Sum0 + Price,
    Fewer is Count - 1,
    lookups(Fewer, Rows, Sum1, Sum).
