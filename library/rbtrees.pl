% Ordered maps under the names of the red-black tree library. The trees are those of
% library(assoc), which give the same logarithmic bounds.

:- module(rbtrees,
          [ is_rbtree/1, list_to_rbtree/2, ord_list_to_rbtree/2, rb_apply/4, rb_clone/3,
            rb_del_max/4, rb_del_min/4, rb_delete/3, rb_delete/4, rb_empty/1, rb_fold/4, rb_in/3,
            rb_insert/4, rb_insert_new/4, rb_keys/2, rb_lookup/3, rb_map/2, rb_map/3, rb_max/3,
            rb_min/3, rb_new/1, rb_next/4, rb_partial_map/4, rb_previous/4, rb_size/2,
            rb_update/4, rb_update/5, rb_visit/2
          ]).

:- use_module(library(assoc)).

:- meta_predicate(rb_apply(+, +, 2, -)).
:- meta_predicate(rb_fold(3, +, +, -)).
:- meta_predicate(rb_map(+, 1)).
:- meta_predicate(rb_map(+, 2, -)).
:- meta_predicate(rb_partial_map(+, +, 2, -)).

%! rb_new(-Tree)
%  Tree is a new map with no keys.
rb_new(Tree) :-
    empty_assoc(Tree).

%! rb_empty(?Tree)
%  Tree has no keys.
rb_empty(Tree) :-
    empty_assoc(Tree).

%! is_rbtree(@Term)
%  Term is a well-formed map.
is_rbtree(Term) :-
    is_assoc(Term).

%! rb_lookup(+Key, -Value, +Tree)
%  Tree maps Key to Value.
rb_lookup(Key, Value, Tree) :-
    get_assoc(Key, Tree, Value).

%! rb_in(?Key, ?Value, +Tree)
%  Enumerates the keys and values of Tree in ascending order.
rb_in(Key, Value, Tree) :-
    gen_assoc(Key, Tree, Value).

%! rb_min(+Tree, -Key, -Value)
%  Key is the least key of Tree and maps to Value.
rb_min(Tree, Key, Value) :-
    min_assoc(Tree, Key, Value).

%! rb_max(+Tree, -Key, -Value)
%  Key is the greatest key of Tree and maps to Value.
rb_max(Tree, Key, Value) :-
    max_assoc(Tree, Key, Value).

%! rb_next(+Tree, +Key, -Next, -Value)
%  Next is the key that follows Key in Tree, and maps to Value.
rb_next(Tree, Key, Next, Value) :-
    get_assoc(Key, Tree, _),
    above(Tree, Key, none, Next-Value).

above(t, _, Nearest, Nearest).
above(t(K, V, _, Left, Right), Key, Nearest0, Nearest) :-
    (   K @> Key -> above(Left, Key, K-V, Nearest) ; above(Right, Key, Nearest0, Nearest) ).

%! rb_previous(+Tree, +Key, -Previous, -Value)
%  Previous is the key that precedes Key in Tree, and maps to Value.
rb_previous(Tree, Key, Previous, Value) :-
    get_assoc(Key, Tree, _),
    below(Tree, Key, none, Previous-Value).

below(t, _, Nearest, Nearest).
below(t(K, V, _, Left, Right), Key, Nearest0, Nearest) :-
    (   K @< Key -> below(Right, Key, K-V, Nearest) ; below(Left, Key, Nearest0, Nearest) ).

%! rb_insert(+Tree0, +Key, ?Value, -Tree)
%  Tree is Tree0 with Key mapped to Value.
rb_insert(Tree0, Key, Value, Tree) :-
    put_assoc(Key, Tree0, Value, Tree).

%! rb_insert_new(+Tree0, +Key, ?Value, -Tree)
%  As rb_insert/4, but fails if Tree0 has Key.
rb_insert_new(Tree0, Key, Value, Tree) :-
    \+ get_assoc(Key, Tree0, _),
    put_assoc(Key, Tree0, Value, Tree).

%! rb_update(+Tree0, +Key, ?Value, -Tree)
%  As rb_insert/4, but fails unless Tree0 has Key.
rb_update(Tree0, Key, Value, Tree) :-
    get_assoc(Key, Tree0, _, Tree, Value).

%! rb_update(+Tree0, +Key, ?Old, ?New, -Tree)
%  Tree0 maps Key to Old, and Tree is the same but for mapping it to New.
rb_update(Tree0, Key, Old, New, Tree) :-
    get_assoc(Key, Tree0, Old, Tree, New).

%! rb_apply(+Tree0, +Key, :Goal, -Tree)
%  Tree is Tree0 with the value of Key replaced by call(Goal, Old, New).
rb_apply(Tree0, Key, Goal, Tree) :-
    get_assoc(Key, Tree0, Old, Tree, New),
    call(Goal, Old, New).

%! rb_partial_map(+Tree0, +Keys, :Goal, -Tree)
%  As rb_apply/4 for each of Keys that Tree0 has.
rb_partial_map(Tree0, Keys, Goal, Tree) :-
    foldl(apply_if_present(Goal), Keys, Tree0, Tree).

apply_if_present(Goal, Key, Tree0, Tree) :-
    (   get_assoc(Key, Tree0, _) -> rb_apply(Tree0, Key, Goal, Tree) ; Tree = Tree0 ).

%! rb_delete(+Tree0, +Key, -Tree)
%  Tree is Tree0 without Key; fails unless Tree0 has it.
rb_delete(Tree0, Key, Tree) :-
    del_assoc(Key, Tree0, _, Tree).

%! rb_delete(+Tree0, +Key, ?Value, -Tree)
%  Tree0 maps Key to Value, and Tree is Tree0 without Key.
rb_delete(Tree0, Key, Value, Tree) :-
    del_assoc(Key, Tree0, Value, Tree).

%! rb_del_min(+Tree0, -Key, -Value, -Tree)
%  Tree is Tree0 without its least key, Key, which maps to Value.
rb_del_min(Tree0, Key, Value, Tree) :-
    del_min_assoc(Tree0, Key, Value, Tree).

%! rb_del_max(+Tree0, -Key, -Value, -Tree)
%  Tree is Tree0 without its greatest key, Key, which maps to Value.
rb_del_max(Tree0, Key, Value, Tree) :-
    del_max_assoc(Tree0, Key, Value, Tree).

%! rb_visit(+Tree, -Pairs)
%  Pairs has the Key-Value pairs of Tree in ascending order of key.
rb_visit(Tree, Pairs) :-
    assoc_to_list(Tree, Pairs).

%! rb_keys(+Tree, -Keys)
%  Keys are the keys of Tree in ascending order.
rb_keys(Tree, Keys) :-
    assoc_to_keys(Tree, Keys).

%! rb_size(+Tree, -Size)
%  Tree has Size keys.
rb_size(Tree, Size) :-
    assoc_to_list(Tree, Pairs),
    length(Pairs, Size).

%! rb_map(+Tree, :Test)
%  Test holds for every value of Tree.
rb_map(Tree, Test) :-
    map_assoc(Test, Tree).

%! rb_map(+Tree0, :Goal, -Tree)
%  Tree has the keys of Tree0, and call(Goal, Value0, Value) relates their values.
rb_map(Tree0, Goal, Tree) :-
    map_assoc(Goal, Tree0, Tree).

%! rb_fold(:Goal, +Tree, +Start, -End)
%  Threads a value through call(Goal, Key-Value, Before, After) in ascending order of key.
rb_fold(Goal, Tree, Start, End) :-
    assoc_to_list(Tree, Pairs),
    foldl(Goal, Pairs, Start, End).

%! rb_clone(+Tree, -Clone, -Pairs)
%  Clone has the keys of Tree with unbound values, and Pairs lists its entries.
rb_clone(Tree, Clone, Pairs) :-
    map_assoc(unrelated, Tree, Clone),
    assoc_to_list(Clone, Pairs).

unrelated(_, _).

%! list_to_rbtree(+Pairs, -Tree)
%  Tree has the Key-Value pairs of Pairs; of those with the same key, the first.
list_to_rbtree(Pairs, Tree) :-
    sort(1, @<, Pairs, Sorted),
    ord_list_to_assoc(Sorted, Tree).

%! ord_list_to_rbtree(+Pairs, -Tree)
%  As list_to_rbtree/2 in linear time, for pairs in strictly ascending order of key.
ord_list_to_rbtree(Pairs, Tree) :-
    ord_list_to_assoc(Pairs, Tree).
