% Sets as lists in strictly ascending standard order, as sort/2 gives them.

:- module(ordsets,
          [ is_ordset/1, list_to_ord_set/2, ord_add_element/3, ord_del_element/3, ord_disjoint/2,
            ord_empty/1, ord_intersect/2, ord_intersect/3, ord_intersection/2, ord_intersection/3,
            ord_intersection/4, ord_memberchk/2, ord_selectchk/3, ord_seteq/2, ord_subset/2,
            ord_subtract/3, ord_symdiff/3, ord_union/2, ord_union/3, ord_union/4
          ]).

%! is_ordset(@Term)
%  Term is a proper list in strictly ascending order.
is_ordset(Term) :-
    is_list(Term),
    (   Term = [First|Rest] -> ascending(Rest, First) ; true ).

ascending([], _).
ascending([Element|Set], Previous) :-
    Previous @< Element,
    ascending(Set, Element).

%! list_to_ord_set(+List, -Set)
%  Set has the elements of List.
list_to_ord_set(List, Set) :-
    sort(List, Set).

%! ord_empty(?Set)
%  Set has no elements.
ord_empty([]).

%! ord_seteq(+Set1, +Set2)
%  The sets have the same elements.
ord_seteq(Set1, Set2) :-
    Set1 == Set2.

%! ord_memberchk(@Element, +Set)
%  Element is identical to an element of Set.
ord_memberchk(Element, [First|Rest]) :-
    compare(Order, Element, First),
    (   Order == (>) -> ord_memberchk(Element, Rest) ; Order == (=) ).

%! ord_add_element(+Set0, +Element, -Set)
%  Set is Set0 with Element.
ord_add_element([], Element, [Element]).
ord_add_element([First|Rest], Element, Set) :-
    compare(Order, Element, First),
    (   Order == (>) -> Set = [First|More], ord_add_element(Rest, Element, More)
    ;   Order == (<) -> Set = [Element, First|Rest]
    ;   Set = [First|Rest]
    ).

%! ord_del_element(+Set0, +Element, -Set)
%  Set is Set0 without Element, which it need not have.
ord_del_element(Set0, Element, Set) :-
    ord_subtract(Set0, [Element], Set).

%! ord_selectchk(+Element, ?Set, ?Rest)
%  Set is Rest with Element, which Rest does not have.
ord_selectchk(Element, Set, Rest) :-
    (   is_list(Set)
    ->  ord_memberchk(Element, Set),
        ord_del_element(Set, Element, Rest)
    ;   \+ ord_memberchk(Element, Rest),
        ord_add_element(Rest, Element, Set)
    ).

%! ord_subset(+Subset, +Set)
%  Every element of Subset is in Set.
ord_subset([], _).
ord_subset([Element|Subset], Set) :-
    elements_after(Set, Element, Rest),
    ord_subset(Subset, Rest).

elements_after([First|Set], Element, Rest) :-
    compare(Order, Element, First),
    (   Order == (>) -> elements_after(Set, Element, Rest) ; Order == (=), Rest = Set ).

%! ord_intersect(+Set1, +Set2)
%  The sets have an element in common.
ord_intersect([X|Xs], Ys) :-
    meets(Ys, X, Xs).

meets([Y|Ys], X, Xs) :-
    compare(Order, X, Y),
    (   Order == (>) -> meets(Ys, X, Xs)
    ;   Order == (<) -> meets(Xs, Y, Ys)
    ;   true
    ).

%! ord_disjoint(+Set1, +Set2)
%  The sets have no element in common.
ord_disjoint(Set1, Set2) :-
    \+ ord_intersect(Set1, Set2).

%! ord_intersection(+Set1, +Set2, -Common)
%  Common has the elements that are in both sets.
ord_intersection([], _, []).
ord_intersection([X|Xs], Ys, Common) :-
    common(Ys, X, Xs, Common).

common([], _, _, []).
common([Y|Ys], X, Xs, Common) :-
    compare(Order, X, Y),
    (   Order == (>) -> common(Ys, X, Xs, Common)
    ;   Order == (<) -> common(Xs, Y, Ys, Common)
    ;   Common = [X|Rest], ord_intersection(Xs, Ys, Rest)
    ).

%! ord_intersect(+Set1, +Set2, -Common)
%  The older name of ord_intersection/3.
ord_intersect(Set1, Set2, Common) :-
    ord_intersection(Set1, Set2, Common).

%! ord_intersection(+Sets, -Common)
%  Common has the elements that are in all of Sets; fails if there are no sets.
ord_intersection([Set|Sets], Common) :-
    foldl(ord_intersection, Sets, Set, Common).

%! ord_intersection(+Set1, +Set2, -Common, -Others)
%  Common has the elements of Set2 that are in Set1, and Others the rest of Set2.
ord_intersection(Set1, Set2, Common, Others) :-
    ord_intersection(Set1, Set2, Common),
    ord_subtract(Set2, Set1, Others).

%! ord_union(+Set1, +Set2, -Union)
%  Union has the elements that are in either set.
ord_union([], Union, Union).
ord_union([X|Xs], Ys, Union) :-
    merge(Ys, X, Xs, Union).

merge([], X, Xs, [X|Xs]).
merge([Y|Ys], X, Xs, [Least|Union]) :-
    compare(Order, X, Y),
    (   Order == (>) -> Least = Y, merge(Ys, X, Xs, Union)
    ;   Order == (<) -> Least = X, merge(Xs, Y, Ys, Union)
    ;   Least = X, ord_union(Xs, Ys, Union)
    ).

%! ord_union(+Sets, -Union)
%  Union has the elements that are in any of Sets.
ord_union(Sets, Union) :-
    append(Sets, Elements),
    sort(Elements, Union).

%! ord_union(+Set1, +Set2, -Union, -New)
%  Union has the elements of both sets, and New those of Set2 that are not in Set1.
ord_union(Set1, Set2, Union, New) :-
    ord_union(Set1, Set2, Union),
    ord_subtract(Set2, Set1, New).

%! ord_subtract(+Set, +Unwanted, -Rest)
%  Rest has the elements of Set that are not in Unwanted.
ord_subtract([], _, []).
ord_subtract([X|Xs], Ys, Rest) :-
    without(Ys, X, Xs, Rest).

without([], X, Xs, [X|Xs]).
without([Y|Ys], X, Xs, Rest) :-
    compare(Order, X, Y),
    (   Order == (>) -> without(Ys, X, Xs, Rest)
    ;   Order == (<) -> Rest = [X|More], ord_subtract(Xs, [Y|Ys], More)
    ;   ord_subtract(Xs, Ys, Rest)
    ).

%! ord_symdiff(+Set1, +Set2, -Difference)
%  Difference has the elements that are in exactly one of the sets.
ord_symdiff(Set1, Set2, Difference) :-
    ord_subtract(Set1, Set2, Only1),
    ord_subtract(Set2, Set1, Only2),
    ord_union(Only1, Only2, Difference).
