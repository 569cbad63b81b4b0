% Reads a large table in one way, for a test of how much memory that takes. Every row has a text of its own.

:- use_module(support).

fill(Count) :-
    source(Source), connect(Source),
    fresh(log/1, 'a integer', []),
    sql('CREATE TABLE big (id integer, name text)'),
    sql('WITH RECURSIVE c(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM c WHERE i < ?) \
         INSERT INTO big SELECT i, ''a name that is not short, number '' || i FROM c', [Count]).

scan(Way, Count) :-
    source(Source), connect(Source), extdefine(rdb(big/2, big)), extdefine(rdb(log/1, log)),
    aggregate_all(count, row(Way), Count).

row(plainly) :- big(_, _).
row(unmatched) :- big(Same, Same).
row(updating) :- big(Id, _), ( Id == 2 -> assertz(log(Id)) ; true ).
