% Operations on whole arrays. Making an array and reaching one element are built in.

:- module(arrays, [array_copy/2, array_element/3, array_foldl/4, array_map/3, array_swap/3]).

:- meta_predicate(array_foldl(3, +, ?, ?)).
:- meta_predicate(array_map(2, +, -)).

%! array_copy(+Array, -Copy)
%  Copy is a new array with the same elements, so assigning to one leaves the other alone.
array_copy(Array, Copy) :-
    array_to_list(Array, Elements),
    array_like(Array, Elements, Copy).

%! array_map(:Goal, +Array, -Mapped)
%  Mapped is a new array of the same type and dimensions, with call(Goal, Old, New) for each element.
array_map(Goal, Array, Mapped) :-
    array_to_list(Array, Old),
    maplist(Goal, Old, New),
    array_like(Array, New, Mapped).

array_like(Model, Elements, Array) :-
    array_type(Model, Type),
    array_dimensions(Model, Dimensions),
    list_to_array(Type, Dimensions, Elements, Array).

%! array_foldl(:Goal, +Array, +Initial, -Final)
%  Threads a value through call(Goal, Element, Before, After) for each element, row by row.
array_foldl(Goal, Array, Initial, Final) :-
    array_to_list(Array, Elements),
    foldl(Goal, Elements, Initial, Final).

%! array_element(+Array, ?Index, ?Value)
%  As array_get/3, but an unbound position or subscript takes each value in turn, and an index that is
%  out of bounds fails. An unbound Index becomes a list only if there are several dimensions.
array_element(Array, Index, Value) :-
    array_dimensions(Array, Dimensions),
    (   ( integer(Index) ; var(Index), Dimensions = [_] )
    ->  array_size(Array, Size),
        between(1, Size, Index)
    ;   maplist(between(1), Dimensions, Index)
    ),
    array_get(Array, Index, Value).

%! array_swap(+Array, +Index1, +Index2)
%  Exchanges two elements, until backtracking.
array_swap(Array, Index1, Index2) :-
    array_get(Array, Index1, Value1),
    array_get(Array, Index2, Value2),
    array_set(Array, Index1, Value2),
    array_set(Array, Index2, Value1).
