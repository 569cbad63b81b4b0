% Maps from terms, up to variants, whose changes survive backtracking. A map is the handle '$trie'(N),
% and its pairs are facts that are found by a hash of the key.

:- module(tries,
          [ current_trie/1, is_trie/1, trie_delete/3, trie_destroy/1, trie_gen/2, trie_gen/3, trie_insert/2,
            trie_insert/3, trie_lookup/3, trie_new/1, trie_update/3
          ]).

:- dynamic((live/1, entry/5)).

%! trie_new(-Trie)
%  Trie is a new, empty map. It lasts until trie_destroy/1.
trie_new('$trie'(Number)) :-
    flag('$trie', Number, Number + 1),
    assertz(live(Number)).

%! is_trie(@Term)
%  Term is a map that has not been destroyed.
is_trie(Term) :- nonvar(Term), Term = '$trie'(Number), integer(Number), live(Number).

%! current_trie(?Trie)
%  Enumerates the maps.
current_trie('$trie'(Number)) :- live(Number).

number_of(Trie, Number) :-
    (   is_trie(Trie) -> arg(1, Trie, Number)
    ;   must_be(nonvar, Trie), Trie = '$trie'(_) -> existence_error(trie, Trie)
    ;   type_error(trie, Trie)
    ).

%! trie_destroy(+Trie)
%  Frees Trie and all that it holds.
trie_destroy(Trie) :-
    number_of(Trie, Number),
    retractall(entry(_, Number, _, _, _)),
    retractall(live(Number)).

% Entry matches the one fact for a variant of Key, if there is one.
pattern(Trie, Key, entry(Hash, Number, Ground, _, _)) :-
    number_of(Trie, Number),
    '$variant_key'(Key, Ground),
    term_hash(Ground, Hash).

add(entry(Hash, Number, Ground, _, _), Key, Value) :- assertz(entry(Hash, Number, Ground, Key, Value)).

stored(entry(Hash, Number, Ground, _, _), Value) :- entry(Hash, Number, Ground, _, Found), !, Value = Found.

%! trie_insert(+Trie, +Key)
%! trie_insert(+Trie, +Key, +Value)
%  Adds Key with Value. Fails if Trie has that pair, and raises an error if Key has another value.
trie_insert(Trie, Key) :- trie_insert(Trie, Key, []).

trie_insert(Trie, Key, Value) :-
    pattern(Trie, Key, Entry),
    (   stored(Entry, Old) -> Old \=@= Value, permission_error(modify, trie_key, Key)
    ;   add(Entry, Key, Value)
    ).

%! trie_update(+Trie, +Key, +Value)
%  Gives Key the value Value, whether or not it had one.
trie_update(Trie, Key, Value) :-
    pattern(Trie, Key, Entry),
    retractall(Entry),
    add(Entry, Key, Value).

%! trie_lookup(+Trie, +Key, -Value)
%  Trie has Value for a variant of Key.
trie_lookup(Trie, Key, Value) :- pattern(Trie, Key, Entry), stored(Entry, Value).

%! trie_delete(+Trie, +Key, ?Value)
%  Removes Key, whose value was Value.
trie_delete(Trie, Key, Value) :- pattern(Trie, Key, Entry), stored(Entry, Value), retractall(Entry).

%! trie_gen(+Trie, ?Key)
%! trie_gen(+Trie, ?Key, ?Value)
%  Enumerates the pairs of Trie that unify with Key and Value.
trie_gen(Trie, Key) :- trie_gen(Trie, Key, _).

trie_gen(Trie, Key, Value) :- number_of(Trie, Number), entry(_, Number, _, Key, Value).
