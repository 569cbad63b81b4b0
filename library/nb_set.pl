% Sets of terms, up to variants, whose additions survive backtracking. A set is
% nb_set(Table, Size); Table is a hash table with open addressing that is at most half full.
% A slot is empty or key(Term).

:- module(nb_set,
          [add_nb_set/2, add_nb_set/3, empty_nb_set/1, gen_nb_set/2, nb_set_to_list/2, size_nb_set/2]).

%! empty_nb_set(?Set)
%  Set is a new set, or one with no elements.
empty_nb_set(Set) :-
    (   var(Set)
    ->  functor(Set, nb_set, 2),
        new_table(Set, 8),
        nb_setarg(2, Set, 0)
    ;   size_nb_set(Set, 0)
    ).

new_table(Set, Capacity) :-
    length(Slots, Capacity),
    all_empty(Slots),
    Table =.. [table|Slots],
    nb_setarg(1, Set, Table).

all_empty([]).
all_empty([empty|Slots]) :-
    all_empty(Slots).

%! size_nb_set(+Set, -Size)
%  Set has Size elements.
size_nb_set(nb_set(_, Size), Size).

%! add_nb_set(+Term, +Set)
%  Adds a copy of Term to Set, unless it has a variant of it.
add_nb_set(Term, Set) :-
    add_nb_set(Term, Set, _).

%! add_nb_set(+Term, +Set, ?New)
%  As add_nb_set/2; New is true if Term is added and false if Set had it.
add_nb_set(Term, Set, New) :-
    Set = nb_set(Table, Size0),
    slot(Table, Term, Index),
    (   arg(Index, Table, empty)
    ->  New = true,
        nb_setarg(Index, Table, key(Term)),
        Size is Size0+1,
        nb_setarg(2, Set, Size),
        functor(Table, _, Capacity),
        (   Size*2 > Capacity -> grow(Set, Table, Capacity) ; true )
    ;   New = false
    ).

% Index is the slot that has a variant of Term, or else the one where it belongs.
slot(Table, Term, Index) :-
    '$variant_key'(Term, Key),
    term_hash(Key, Hash),
    functor(Table, _, Capacity),
    probe(Hash, Capacity, Table, Term, Index).

probe(Hash, Capacity, Table, Term, Index) :-
    Here is Hash mod Capacity+1,
    arg(Here, Table, Slot),
    (   Slot = key(Other), Other \=@= Term
    ->  probe(Here, Capacity, Table, Term, Index)
    ;   Index = Here
    ).

grow(Set, Old, Capacity) :-
    Larger is Capacity*4,
    new_table(Set, Larger),
    arg(1, Set, Table),
    (   element(Old, Term),
        slot(Table, Term, Index),
        nb_setarg(Index, Table, key(Term)),
        fail
    ;   true
    ).

element(Table, Term) :-
    functor(Table, _, Capacity),
    between(1, Capacity, Index),
    arg(Index, Table, key(Term)).

%! nb_set_to_list(+Set, -List)
%  List has the elements of Set in standard order.
nb_set_to_list(nb_set(Table, _), List) :-
    findall(Term, element(Table, Term), Terms),
    sort(Terms, List).

%! gen_nb_set(+Set, ?Term)
%  Enumerates the elements of Set in standard order.
gen_nb_set(Set, Term) :-
    nb_set_to_list(Set, List),
    member(Term, List).
