% Maps with ordered keys, as AVL trees. A tree is t, or t(Key, Value, Balance, Left, Right),
% where Balance is <, - or > as Left is one deeper than, as deep as, or one shallower than Right.

:- module(assoc,
          [ assoc_to_keys/2, assoc_to_list/2, assoc_to_values/2, del_assoc/4, del_max_assoc/4,
            del_min_assoc/4, empty_assoc/1, gen_assoc/3, get_assoc/3, get_assoc/5, is_assoc/1,
            list_to_assoc/2, map_assoc/2, map_assoc/3, max_assoc/3, min_assoc/3,
            ord_list_to_assoc/2, put_assoc/4
          ]).

:- meta_predicate(map_assoc(1, ?)).
:- meta_predicate(map_assoc(2, ?, ?)).

%! empty_assoc(?Assoc)
%  Assoc has no keys.
empty_assoc(t).

%! is_assoc(@Term)
%  Term is a balanced tree with its keys in order.
is_assoc(Term) :-
    depth(Term, _),
    assoc_to_keys(Term, Keys),
    is_ordset(Keys).

depth(Tree, Depth) :-
    nonvar(Tree),
    (   Tree == t
    ->  Depth = 0
    ;   Tree = t(_, _, Balance, Left, Right),
        depth(Left, LeftDepth),
        depth(Right, RightDepth),
        balance(LeftDepth, RightDepth, Expected, Depth),
        Balance == Expected
    ).

balance(LeftDepth, RightDepth, Balance, Depth) :-
    (   LeftDepth =:= RightDepth -> Balance = (-)
    ;   LeftDepth =:= RightDepth+1 -> Balance = (<)
    ;   LeftDepth+1 =:= RightDepth -> Balance = (>)
    ),
    Depth is max(LeftDepth, RightDepth)+1.

check(Assoc) :-
    (   var(Assoc) -> instantiation_error(Assoc)
    ;   Assoc = t(_, _, _, _, _) -> true
    ;   Assoc == t -> true
    ;   type_error(assoc, Assoc)
    ).

%! get_assoc(+Key, +Assoc, -Value)
%  Assoc maps Key to Value.
get_assoc(Key, Assoc, Value) :-
    check(Assoc),
    lookup(Assoc, Key, Value).

lookup(t(Here, Found, _, Left, Right), Key, Value) :-
    compare(Order, Key, Here),
    (   Order == (<) -> lookup(Left, Key, Value)
    ;   Order == (>) -> lookup(Right, Key, Value)
    ;   Value = Found
    ).

%! get_assoc(+Key, +Assoc0, ?Old, -Assoc, ?New)
%  Assoc0 maps Key to Old, and Assoc is the same but for mapping it to New.
get_assoc(Key, Assoc0, Old, Assoc, New) :-
    get_assoc(Key, Assoc0, Old),
    insert(Assoc0, Key, New, Assoc, _).

%! gen_assoc(?Key, +Assoc, ?Value)
%  Enumerates the keys and values of Assoc in ascending order.
gen_assoc(Key, Assoc, Value) :-
    check(Assoc),
    (   ground(Key) -> lookup(Assoc, Key, Value) ; entry(Assoc, Key, Value) ).

entry(t(Here, Found, _, Left, Right), Key, Value) :-
    (   entry(Left, Key, Value)
    ;   Right == t
    ->  Key = Here, Value = Found
    ;   (   Key = Here, Value = Found
        ;   entry(Right, Key, Value)
        )
    ).

%! put_assoc(+Key, +Assoc0, ?Value, -Assoc)
%  Assoc is Assoc0 with Key mapped to Value.
put_assoc(Key, Assoc0, Value, Assoc) :-
    check(Assoc0),
    insert(Assoc0, Key, Value, Assoc, _).

% Change is deeper or same.
insert(t, Key, Value, t(Key, Value, -, t, t), deeper).
insert(t(K, V, Balance, Left0, Right0), Key, Value, Tree, Change) :-
    compare(Order, Key, K),
    (   Order == (<)
    ->  insert(Left0, Key, Value, Left, Below),
        (   Below == same
        ->  Tree = t(K, V, Balance, Left, Right0), Change = same
        ;   tilt_left(Balance, K, V, Left, Right0, Tree), growth(Balance, Change)
        )
    ;   Order == (>)
    ->  insert(Right0, Key, Value, Right, Below),
        (   Below == same
        ->  Tree = t(K, V, Balance, Left0, Right), Change = same
        ;   tilt_right(Balance, K, V, Left0, Right, Tree), growth(Balance, Change)
        )
    ;   Tree = t(K, Value, Balance, Left0, Right0), Change = same
    ).

growth(<, same).
growth(-, deeper).
growth(>, same).

% Builds a node whose left side has gained a level on its right side since it had this balance.
tilt_left(>, K, V, Left, Right, t(K, V, -, Left, Right)).
tilt_left(-, K, V, Left, Right, t(K, V, <, Left, Right)).
tilt_left(<, K, V, t(LK, LV, Balance, Outer, Inner), Right, Tree) :-
    (   Balance == (<)
    ->  Tree = t(LK, LV, -, Outer, t(K, V, -, Inner, Right))
    ;   Balance == (-)
    ->  Tree = t(LK, LV, >, Outer, t(K, V, <, Inner, Right))
    ;   Inner = t(MK, MV, Middle, A, B),
        split_balance(Middle, First, Second),
        Tree = t(MK, MV, -, t(LK, LV, First, Outer, A), t(K, V, Second, B, Right))
    ).

tilt_right(<, K, V, Left, Right, t(K, V, -, Left, Right)).
tilt_right(-, K, V, Left, Right, t(K, V, >, Left, Right)).
tilt_right(>, K, V, Left, t(RK, RV, Balance, Inner, Outer), Tree) :-
    (   Balance == (>)
    ->  Tree = t(RK, RV, -, t(K, V, -, Left, Inner), Outer)
    ;   Balance == (-)
    ->  Tree = t(RK, RV, <, t(K, V, >, Left, Inner), Outer)
    ;   Inner = t(MK, MV, Middle, A, B),
        split_balance(Middle, First, Second),
        Tree = t(MK, MV, -, t(K, V, First, Left, A), t(RK, RV, Second, B, Outer))
    ).

% The balances of the two children after a double rotation, from that of the node it raises.
split_balance(<, -, >).
split_balance(-, -, -).
split_balance(>, <, -).

%! del_assoc(+Key, +Assoc0, ?Value, -Assoc)
%  Assoc0 maps Key to Value, and Assoc is Assoc0 without Key.
del_assoc(Key, Assoc0, Value, Assoc) :-
    check(Assoc0),
    remove(Assoc0, Key, Value, Assoc, _).

% Change is shallower or same.
remove(t(K, V, Balance, Left0, Right0), Key, Value, Tree, Change) :-
    compare(Order, Key, K),
    (   Order == (<)
    ->  remove(Left0, Key, Value, Left, Below),
        mend_left(Below, t(K, V, Balance, Left, Right0), Tree, Change)
    ;   Order == (>)
    ->  remove(Right0, Key, Value, Right, Below),
        mend_right(Below, t(K, V, Balance, Left0, Right), Tree, Change)
    ;   Value = V,
        (   remove_min(Right0, NextKey, NextValue, Right, Below)
        ->  mend_right(Below, t(NextKey, NextValue, Balance, Left0, Right), Tree, Change)
        ;   Tree = Left0, Change = shallower
        )
    ).

mend_left(same, Tree, Tree, same).
mend_left(shallower, t(K, V, Balance, Left, Right), Tree, Change) :-
    tilt_right(Balance, K, V, Left, Right, Tree),
    shrinkage(Tree, Change).

mend_right(same, Tree, Tree, same).
mend_right(shallower, t(K, V, Balance, Left, Right), Tree, Change) :-
    tilt_left(Balance, K, V, Left, Right, Tree),
    shrinkage(Tree, Change).

shrinkage(t(_, _, Balance, _, _), Change) :-
    (   Balance == (-) -> Change = shallower ; Change = same ).

%! del_min_assoc(+Assoc0, ?Key, ?Value, -Assoc)
%  Assoc is Assoc0 without its least key, Key, which maps to Value.
del_min_assoc(Assoc0, Key, Value, Assoc) :-
    check(Assoc0),
    remove_min(Assoc0, Key, Value, Assoc, _).

remove_min(t(K, V, Balance, Left0, Right), Key, Value, Tree, Change) :-
    (   Left0 == t
    ->  Key = K, Value = V, Tree = Right, Change = shallower
    ;   remove_min(Left0, Key, Value, Left, Below),
        mend_left(Below, t(K, V, Balance, Left, Right), Tree, Change)
    ).

%! del_max_assoc(+Assoc0, ?Key, ?Value, -Assoc)
%  Assoc is Assoc0 without its greatest key, Key, which maps to Value.
del_max_assoc(Assoc0, Key, Value, Assoc) :-
    max_assoc(Assoc0, Key, Value),
    remove(Assoc0, Key, _, Assoc, _).

%! min_assoc(+Assoc, -Key, -Value)
%  Key is the least key of Assoc and maps to Value.
min_assoc(Assoc, Key, Value) :-
    check(Assoc),
    leftmost(Assoc, Key, Value).

leftmost(t(K, V, _, Left, _), Key, Value) :-
    (   Left == t -> Key = K, Value = V ; leftmost(Left, Key, Value) ).

%! max_assoc(+Assoc, -Key, -Value)
%  Key is the greatest key of Assoc and maps to Value.
max_assoc(Assoc, Key, Value) :-
    check(Assoc),
    rightmost(Assoc, Key, Value).

rightmost(t(K, V, _, _, Right), Key, Value) :-
    (   Right == t -> Key = K, Value = V ; rightmost(Right, Key, Value) ).

%! list_to_assoc(+Pairs, -Assoc)
%  Assoc has the Key-Value pairs of Pairs, whose keys must differ.
list_to_assoc(Pairs, Assoc) :-
    keysort(Pairs, Sorted),
    (   from_ordered(Sorted, Tree) -> Assoc = Tree ; domain_error(unique_key_pairs, Pairs) ).

%! ord_list_to_assoc(+Pairs, -Assoc)
%  As list_to_assoc/2 in linear time, for pairs in strictly ascending order of key.
ord_list_to_assoc(Pairs, Assoc) :-
    must_be(list, Pairs),
    (   from_ordered(Pairs, Tree) -> Assoc = Tree ; domain_error(key_ordered_pairs, Pairs) ).

from_ordered(Pairs, Tree) :-
    (   Pairs = [Key-_|Rest] -> ascending(Rest, Key) ; true ),
    length(Pairs, Size),
    build(Size, Pairs, [], Tree, _).

ascending([], _).
ascending([Key-_|Pairs], Previous) :-
    Previous @< Key,
    ascending(Pairs, Key).

build(Size, Pairs0, Pairs, Tree, Depth) :-
    (   Size =:= 0
    ->  Pairs = Pairs0, Tree = t, Depth = 0
    ;   LeftSize is Size//2,
        RightSize is Size-1-LeftSize,
        Tree = t(Key, Value, Balance, Left, Right),
        build(LeftSize, Pairs0, [Key-Value|Pairs1], Left, LeftDepth),
        build(RightSize, Pairs1, Pairs, Right, RightDepth),
        balance(LeftDepth, RightDepth, Balance, Depth)
    ).

%! assoc_to_list(+Assoc, -Pairs)
%  Pairs has the Key-Value pairs of Assoc in ascending order of key.
assoc_to_list(Assoc, Pairs) :-
    check(Assoc),
    entries(Assoc, Pairs, []).

entries(t, Pairs, Pairs).
entries(t(Key, Value, _, Left, Right), Pairs, Tail) :-
    entries(Left, Pairs, [Key-Value|Rest]),
    entries(Right, Rest, Tail).

%! assoc_to_keys(+Assoc, -Keys)
%  Keys are the keys of Assoc in ascending order.
assoc_to_keys(Assoc, Keys) :-
    assoc_to_list(Assoc, Pairs),
    pairs_keys(Pairs, Keys).

%! assoc_to_values(+Assoc, -Values)
%  Values are the values of Assoc in ascending order of key.
assoc_to_values(Assoc, Values) :-
    assoc_to_list(Assoc, Pairs),
    pairs_values(Pairs, Values).

%! map_assoc(:Test, +Assoc)
%  Test holds for every value of Assoc.
map_assoc(Test, Assoc) :-
    assoc_to_values(Assoc, Values),
    maplist(Test, Values).

%! map_assoc(:Goal, +Assoc0, ?Assoc)
%  Assoc has the keys of Assoc0, and call(Goal, Value0, Value) relates their values.
map_assoc(Goal, Assoc0, Assoc) :-
    check(Assoc0),
    map_values(Assoc0, Goal, Assoc).

map_values(t, _, t).
map_values(t(Key, Value0, Balance, Left0, Right0), Goal, t(Key, Value, Balance, Left, Right)) :-
    map_values(Left0, Goal, Left),
    call(Goal, Value0, Value),
    map_values(Right0, Goal, Right).
