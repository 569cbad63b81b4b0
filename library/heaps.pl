% Priority queues that give the least priority first, as pairing heaps. A heap is
% heap(Tree, Size), where Tree is nil or node(Priority, Key, Children) and no child is nil.

:- module(heaps,
          [ add_to_heap/4, delete_from_heap/4, empty_heap/1, get_from_heap/4, heap_size/2,
            heap_to_list/2, is_heap/1, list_to_heap/2, merge_heaps/3, min_of_heap/3,
            min_of_heap/5, singleton_heap/3
          ]).

%! empty_heap(?Heap)
%  Heap has no entries.
empty_heap(heap(nil, 0)).

%! singleton_heap(?Heap, ?Priority, ?Key)
%  Heap has just Key, at Priority.
singleton_heap(heap(node(Priority, Key, []), 1), Priority, Key).

%! heap_size(+Heap, -Size)
%  Heap has Size entries.
heap_size(heap(_, Size), Size).

%! is_heap(@Term)
%  Term is a well-formed heap.
is_heap(Term) :-
    subsumes_term(heap(_, _), Term),
    Term = heap(Tree, Size),
    (   Tree == nil
    ->  Size == 0
    ;   subsumes_term(node(_, _, _), Tree),
        arg(1, Tree, Least),
        ordered_size(Least, Tree, 0, Count),
        Size == Count
    ).

ordered_size(Least, Tree, Count0, Count) :-
    nonvar(Tree),
    Tree = node(Priority, _, Children),
    Least @=< Priority,
    is_list(Children),
    Count1 is Count0+1,
    foldl(ordered_size(Priority), Children, Count1, Count).

%! add_to_heap(+Heap0, +Priority, ?Key, -Heap)
%  Heap is Heap0 with Key at Priority.
add_to_heap(heap(Tree0, Size0), Priority, Key, heap(Tree, Size)) :-
    meld(Tree0, node(Priority, Key, []), Tree),
    Size is Size0+1.

%! merge_heaps(+Heap1, +Heap2, -Heap)
%  Heap has the entries of both heaps.
merge_heaps(heap(Tree1, Size1), heap(Tree2, Size2), heap(Tree, Size)) :-
    meld(Tree1, Tree2, Tree),
    Size is Size1+Size2.

meld(Tree1, Tree2, Tree) :-
    (   Tree1 == nil -> Tree = Tree2
    ;   Tree2 == nil -> Tree = Tree1
    ;   Tree1 = node(Priority1, Key1, Children1),
        Tree2 = node(Priority2, Key2, Children2),
        (   Priority1 @< Priority2
        ->  Tree = node(Priority1, Key1, [Tree2|Children1])
        ;   Tree = node(Priority2, Key2, [Tree1|Children2])
        )
    ).

%! min_of_heap(+Heap, -Priority, -Key)
%  Key has the least priority in Heap.
min_of_heap(heap(node(Priority, Key, _), _), Priority, Key).

%! min_of_heap(+Heap, -Priority1, -Key1, -Priority2, -Key2)
%  Key1 and Key2 have the two least priorities in Heap.
min_of_heap(Heap, Priority1, Key1, Priority2, Key2) :-
    get_from_heap(Heap, Priority1, Key1, Rest),
    min_of_heap(Rest, Priority2, Key2).

%! get_from_heap(+Heap0, -Priority, -Key, -Heap)
%  Key has the least priority in Heap0, and Heap is the other entries.
get_from_heap(heap(node(Priority, Key, Children), Size0), Priority, Key, heap(Tree, Size)) :-
    meld_in_pairs(Children, Tree),
    Size is Size0-1.

meld_in_pairs([], nil).
meld_in_pairs([First|Trees], Tree) :-
    (   Trees = [Second|Others]
    ->  meld(First, Second, Pair),
        meld_in_pairs(Others, Rest),
        meld(Pair, Rest, Tree)
    ;   Tree = First
    ).

%! delete_from_heap(+Heap0, ?Priority, ?Key, -Heap)
%  Heap is Heap0 without the first entry that matches Priority and Key.
delete_from_heap(Heap0, Priority, Key, Heap) :-
    get_from_heap(Heap0, Least, First, Rest),
    (   Priority = Least, Key = First
    ->  Heap = Rest
    ;   delete_from_heap(Rest, Priority, Key, Smaller),
        add_to_heap(Smaller, Least, First, Heap)
    ).

%! list_to_heap(+Pairs, -Heap)
%  Heap has the Priority-Key pairs of Pairs.
list_to_heap(Pairs, Heap) :-
    must_be(list, Pairs),
    add_all(Pairs, heap(nil, 0), Heap).

add_all([], Heap, Heap).
add_all([Priority-Key|Pairs], Heap0, Heap) :-
    add_to_heap(Heap0, Priority, Key, Heap1),
    add_all(Pairs, Heap1, Heap).

%! heap_to_list(+Heap, -Pairs)
%  Pairs has the Priority-Key pairs of Heap in ascending order of priority.
heap_to_list(Heap, Pairs) :-
    (   get_from_heap(Heap, Priority, Key, Rest)
    ->  Pairs = [Priority-Key|More],
        heap_to_list(Rest, More)
    ;   empty_heap(Heap),
        Pairs = []
    ).
