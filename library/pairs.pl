% Lists of Key-Value pairs.

:- module(pairs,
          [ group_pairs_by_key/2, map_list_to_pairs/3, pairs_keys/2, pairs_keys_values/3,
            pairs_values/2, transpose_pairs/2
          ]).

:- meta_predicate(map_list_to_pairs(2, +, -)).

%! pairs_keys_values(?Pairs, ?Keys, ?Values)
%  Pairs joins Keys and Values, position by position.
pairs_keys_values(Pairs, Keys, Values) :-
    (   nonvar(Pairs) -> unzip(Pairs, Keys, Values)
    ;   nonvar(Keys) -> zip_keys(Keys, Values, Pairs)
    ;   zip_values(Values, Keys, Pairs)
    ).

unzip([], [], []).
unzip([Key-Value|Pairs], [Key|Keys], [Value|Values]) :-
    unzip(Pairs, Keys, Values).

zip_keys([], [], []).
zip_keys([Key|Keys], [Value|Values], [Key-Value|Pairs]) :-
    zip_keys(Keys, Values, Pairs).

zip_values([], [], []).
zip_values([Value|Values], [Key|Keys], [Key-Value|Pairs]) :-
    zip_values(Values, Keys, Pairs).

%! pairs_keys(?Pairs, ?Keys)
%  Keys are the keys of Pairs.
pairs_keys([], []).
pairs_keys([Key-_|Pairs], [Key|Keys]) :-
    pairs_keys(Pairs, Keys).

%! pairs_values(?Pairs, ?Values)
%  Values are the values of Pairs.
pairs_values([], []).
pairs_values([_-Value|Pairs], [Value|Values]) :-
    pairs_values(Pairs, Values).

%! group_pairs_by_key(+Pairs, -Groups)
%  Groups has a Key-Values for each run of pairs with identical keys.
group_pairs_by_key(Pairs, Groups) :-
    '$bag_runs'(Pairs, Groups).

%! transpose_pairs(+Pairs, -Transposed)
%  Transposed has Value-Key for each Key-Value, sorted by its new keys.
transpose_pairs(Pairs, Transposed) :-
    flip(Pairs, Flipped),
    keysort(Flipped, Transposed).

flip([], []).
flip([Key-Value|Pairs], [Value-Key|Flipped]) :-
    flip(Pairs, Flipped).

%! map_list_to_pairs(:KeyOf, +Values, -Pairs)
%  Pairs has Key-Value for each of Values, where call(KeyOf, Value, Key).
map_list_to_pairs(KeyOf, Values, Pairs) :-
    add_keys(Values, KeyOf, Pairs).

add_keys([], _, []).
add_keys([Value|Values], KeyOf, [Key-Value|Pairs]) :-
    call(KeyOf, Value, Key),
    add_keys(Values, KeyOf, Pairs).
