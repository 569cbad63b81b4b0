% Sorting by an order that the caller defines.

:- module(sort, [predsort/3]).

:- meta_predicate(predsort(3, +, -)).

%! predsort(:Compare, +List, -Sorted)
%  Sorts by call(Compare, Order, A, B), keeping the first of the elements whose Order is =.
predsort(Compare, List, Sorted) :-
    (   is_list(List) -> true ; must_be(list, List) ),
    length(List, Length),
    (   Length =:= 0 -> Result = [] ; sort_prefix(Length, Compare, List, _, Result) ),
    Sorted = Result.

sort_prefix(Length, Compare, List, Rest, Sorted) :-
    (   Length =:= 1
    ->  List = [Element|Rest],
        Sorted = [Element]
    ;   FrontLength is Length//2,
        BackLength is Length-FrontLength,
        sort_prefix(FrontLength, Compare, List, Middle, Front),
        sort_prefix(BackLength, Compare, Middle, Rest, Back),
        merge(Front, Back, Compare, Sorted)
    ).

merge(Front, Back, Compare, Merged) :-
    (   Front = [X|Xs]
    ->  (   Back = [Y|Ys]
        ->  once(call(Compare, Order, X, Y)),
            (   Order == (<) -> Merged = [X|Rest], merge(Xs, Back, Compare, Rest)
            ;   Order == (>) -> Merged = [Y|Rest], merge(Front, Ys, Compare, Rest)
            ;   Order == (=), Merged = [X|Rest], merge(Xs, Ys, Compare, Rest)
            )
        ;   Merged = Front
        )
    ;   Merged = Back
    ).
