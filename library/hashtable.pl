% Hash tables with ground keys, whose changes are undone on backtracking. A table is ht(Size, Buckets).
% A bucket is a list of Key-Value pairs, and there are at least as many buckets as pairs.

:- module(hashtable,
          [ ht_del/3, ht_gen/3, ht_get/3, ht_is_hashtable/1, ht_keys/2, ht_new/1, ht_pairs/2, ht_put/3,
            ht_put/5, ht_put_new/3, ht_size/2, ht_update/4
          ]).

%! ht_new(-Table)
%  Table is a new, empty table.
ht_new(ht(0, Buckets)) :- buckets(8, Buckets).

buckets(Count, Buckets) :-
    length(Empty, Count),
    maplist(=([]), Empty),
    Buckets =.. [buckets|Empty].

%! ht_is_hashtable(@Term)
%  Term is a table.
ht_is_hashtable(Term) :- nonvar(Term), Term = ht(Size, Buckets), integer(Size), compound(Buckets).

parts(Table, Size, Buckets) :-
    (   ht_is_hashtable(Table) -> Table = ht(Size, Buckets)
    ;   must_be(nonvar, Table), type_error(hashtable, Table)
    ).

%! ht_size(+Table, -Size)
%  Table has Size keys.
ht_size(Table, Size) :- parts(Table, Size, _).

bucket(Buckets, Key, Index, Bucket) :-
    term_hash(Key, Hash),
    (   var(Hash) -> instantiation_error(Key) ; true ),
    functor(Buckets, _, Count),
    Index is Hash mod Count + 1,
    arg(Index, Buckets, Bucket).

find([Own-Found|Pairs], Key, Value) :- ( Own == Key -> Value = Found ; find(Pairs, Key, Value) ).

take([Pair|Pairs], Key, Value, Rest) :-
    Pair = Own-Found,
    (   Own == Key -> Value = Found, Rest = Pairs ; Rest = [Pair|Others], take(Pairs, Key, Value, Others) ).

%! ht_get(+Table, +Key, -Value)
%  Table has Value for Key.
ht_get(Table, Key, Value) :-
    parts(Table, _, Buckets),
    bucket(Buckets, Key, _, Bucket),
    find(Bucket, Key, Value).

%! ht_put(+Table, +Key, +Value)
%! ht_put(+Table, +Key, +Value, +IfNew, -Old)
%  Gives Key the value Value. Old is the value that it had, or else IfNew.
ht_put(Table, Key, Value) :- ht_put(Table, Key, Value, [], _).

ht_put(Table, Key, Value, IfNew, Old) :-
    parts(Table, Size, Buckets),
    bucket(Buckets, Key, Index, Bucket),
    (   take(Bucket, Key, Found, Rest)
    ->  setarg(Index, Buckets, [Key-Value|Rest]),
        Old = Found
    ;   setarg(Index, Buckets, [Key-Value|Bucket]),
        Larger is Size + 1,
        setarg(1, Table, Larger),
        (   functor(Buckets, _, Size) -> grow(Table, Larger) ; true ),
        Old = IfNew
    ).

grow(Table, Size) :-
    all_pairs(Table, Pairs),
    Count is 3 * Size,
    buckets(Count, Buckets),
    maplist(add(Buckets), Pairs),
    setarg(2, Table, Buckets).

add(Buckets, Pair) :-
    Pair = Key-_,
    bucket(Buckets, Key, Index, Bucket),
    setarg(Index, Buckets, [Pair|Bucket]).

all_pairs(Table, Pairs) :-
    parts(Table, _, Buckets),
    Buckets =.. [_|Lists],
    append(Lists, Pairs).

%! ht_put_new(+Table, +Key, +Value)
%  As ht_put/3, but fails if Table has Key.
ht_put_new(Table, Key, Value) :- \+ ht_get(Table, Key, _), ht_put(Table, Key, Value).

%! ht_update(+Table, +Key, ?Old, +New)
%  Replaces Old, the value of Key, by New.
ht_update(Table, Key, Old, New) :- ht_get(Table, Key, Old), ht_put(Table, Key, New).

%! ht_del(+Table, +Key, -Value)
%  Removes Key, whose value was Value.
ht_del(Table, Key, Value) :-
    parts(Table, Size, Buckets),
    bucket(Buckets, Key, Index, Bucket),
    take(Bucket, Key, Value, Rest),
    setarg(Index, Buckets, Rest),
    Smaller is Size - 1,
    setarg(1, Table, Smaller).

%! ht_gen(+Table, ?Key, ?Value)
%  Enumerates the pairs of Table, in no particular order.
ht_gen(Table, Key, Value) :- all_pairs(Table, Pairs), member(Key-Value, Pairs).

%! ht_pairs(?Table, ?Pairs)
%  Table has these Key-Value Pairs. Those of a given Table come in the order of their keys.
ht_pairs(Table, Pairs) :-
    (   var(Table)
    ->  must_be(list(pair), Pairs), ht_new(Table), maplist(put_pair(Table), Pairs)
    ;   all_pairs(Table, All), keysort(All, Pairs)
    ).

put_pair(Table, Key-Value) :- ht_put(Table, Key, Value).

%! ht_keys(+Table, -Keys)
%  Keys is the ordered set of the keys of Table.
ht_keys(Table, Keys) :- all_pairs(Table, Pairs), pairs_keys(Pairs, All), msort(All, Keys).
