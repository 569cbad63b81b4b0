% Values survive a round trip, and find their rows, in either database.

:- use_module(support).
:- source(Source), connect(Source).

column(Type) :-
    (   on_postgres, Type == blob -> Name = bytea ; Name = Type ),
    atom_concat('v ', Name, Columns),
    fresh(v/1, Columns, []).

sample(bigint, Value) :- member(E, [0, -1, 1 << 62, (1 << 63) - 1, -(1 << 63)]), Value is E.
sample(numeric, Value) :-
    member(E, [7, 10 ^ 40 + 1, -(1 << 64), rdiv(1, 10), rdiv(-1, 1024), rdiv(10 ^ 30 + 1, 10 ^ 15), 9007199254740993]),
    Value is E.
sample('decimal(10, 2)', Value) :- member(E, [rdiv(1999, 100), 99999999, rdiv(-1, 2)]), Value is E.
sample('double precision', Value) :- member(E, [0.1, 1.0, -1.0e300, 5.0e-324, inf, 0.1 + 0.2]), Value is E.
sample(text, Value) :- member(Value, ['', 東京都千代田区, '𠮷野家 ', '007', 'it''s "x" \\ ;--', [], true, 'a\nb']).
sample(text, Value) :- atom_string(null, Value).
sample('char(5)', ab).
sample(blob, blob(Bytes)) :- ( Bytes = [] ; numlist(0, 255, Bytes) ; atom_codes('12', Bytes) ).
sample(boolean, Value) :- member(Value, [true, false]).
sample(date, Value) :- member(Value, [date(2024, 2, 29), date(1, 1, 1), date(9999, 12, 31)]).
sample(time, time(Hour, 5, Second)) :- member(Hour-E, [0-0, 23-rdiv(119, 2)]), Second is E.
sample(Type, timestamp(1987, 3, 1, 9, 30, Second)) :-
    member(Type, [timestamp, 'timestamp with time zone']), member(E, [7, rdiv(1, 1000000)]), Second is E.

:- begin_tests(values).

test(round_trip, forall(setof(Value, sample(Type, Value), Values))) :-
    column(Type),
    msort([null|Values], All),
    forall(member(Value, All), assertz(v(Value))),
    findall(Value, v(Value), Found), msort(Found, Read), assertion(Read == All),
    findall(Value, sql('SELECT v FROM v', [], [Value]), Raw), msort(Raw, Read),
    forall(member(Value, All), assertion(aggregate_all(count, v(Value), 1))),
    % As a raw parameter, the atom `true` is a truth value.
    forall(( member(Value, Values), Type-Value \== text-true ),
           assertion(sql('SELECT count(*) FROM v WHERE v = ?', [Value], [1]))),
    forall(member(Value, All), retract(v(Value))), \+ v(_).
test(other_forms, forall(( atom_string(ab, String), Half is rdiv(25, 2),
                           member(Type-Given-Kept, [ text-String-ab, text-[0'a, 0'b]-ab, 'double precision'-3-3.0,
                                                     'decimal(4, 1)'-12.5-Half, time-time(1, 2, 12.5)-time(1, 2, Half) ]) ))) :-
    column(Type), assertz(v(Given)), v(Given), v(Value), Value == Kept.
test(never_rounded, forall(( Third is rdiv(1, 3), member(Type-Value-Formal, [
    'decimal(4, 1)'-0.25-representation_error(decimal_digits),
    'decimal(4, 1)'-1000-representation_error(decimal_digits),
    numeric-Third-domain_error(decimal, _),
    'double precision'-9007199254740993-representation_error(float),
    integer-1.5-type_error(integer, _),
    'varchar(2)'-'ab '-representation_error(text_length),
    date-date(2023, 2, 29)-domain_error(date, _),
    date-date(2023, _, 1)-instantiation_error,
    time-time(24, 0, 0)-domain_error(time, _),
    time-time(0, 0, 0.0000001)-representation_error(decimal_digits),
    'timestamp(0)'-timestamp(2000, 1, 1, 0, 0, 0.5)-representation_error(decimal_digits),
    blob-blob([256])-type_error(byte, 256),
    blob-text-type_error(blob, text),
    boolean-1-type_error(bool, 1)
]) ))) :- column(Type), raises(assertz(v(Value)), Formal), \+ v(_).
test(declared_limits_and_those_of_the_table) :-
    column('decimal(6, 2)'), extdefine(rdb(w(decimal(9, 4)), v)), extdefine(rdb(x(decimal(2, 1)), v)),
    raises(assertz(w(0.125)), representation_error(_)), raises(assertz(x(0.25)), representation_error(_)).
test(numbers_in_a_text_column, true(Big-Price == Stored-Expected)) :-
    Stored is 10 ^ 30, Expected is rdiv(25, 2),
    fresh(t/2, 'a text, b text', [t('1000000000000000000000000000000', '12.50')]),
    extdefine(rdb(amounts(int, decimal), t)), amounts(Big, Price), amounts(Stored, Expected).
test(partial_date, all(Day == [29])) :-
    column(date), assertz(v(date(2024, 2, 29))), assertz(v(date(2024, 3, 1))), v(date(2024, 2, Day)).
test(large) :-
    column(text), numlist(1, 17, Doublings), foldl([_, Half, Whole]>>atom_concat(Half, Half, Whole), Doublings, 東, Text),
    assertz(v(Text)), assertz(v(Text)), forall(v(Read), ( Read == Text, assertz(v(a)) )).

:- end_tests(values).
