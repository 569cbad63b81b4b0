% Lists as sequences and as unordered sets.

:- module(lists,
          [ append/2, append/3, clumped/2, delete/3, flatten/2, intersection/3, is_set/1, last/2,
            list_to_set/2, max_list/2, max_member/2, max_member/3, member/2, memberchk/2,
            min_list/2, min_member/2, min_member/3, nextto/3, nth0/3, nth0/4, nth1/3, nth1/4,
            numlist/3, permutation/2, prefix/2, proper_length/2, reverse/2, same_length/2,
            select/3, select/4, selectchk/3, selectchk/4, subseq/3, subset/2, subtract/3,
            suffix/2, sum_list/2, sumlist/2, union/3
          ]).

:- meta_predicate(max_member(2, -, +)).
:- meta_predicate(min_member(2, -, +)).

%! append(?Front, ?Back, ?List)
%  List is Front followed by Back.
append([], List, List).
append([Element|Front], Back, [Element|List]) :-
    append(Front, Back, List).

%! append(+Lists, ?List)
%  List is the lists in Lists, one after another.
append(Lists, List) :-
    (   is_list(Lists) -> true ; must_be(list, Lists) ),
    concatenate(Lists, List).

concatenate([], []).
concatenate([Front|Lists], List) :-
    append(Front, Back, List),
    concatenate(Lists, Back).

%! prefix(?Prefix, ?List)
%  List starts with Prefix.
prefix(Prefix, List) :-
    append(Prefix, _, List).

%! suffix(?Suffix, ?List)
%  List ends with Suffix.
suffix(Suffix, List) :-
    append(_, Suffix, List).

%! member(?Element, ?List)
%  Element is in List.
member(Element, [First|Rest]) :-
    member_from(Rest, First, Element).

% Looking one element ahead leaves no choice point at the last.
member_from(_, Element, Element).
member_from([Next|Rest], _, Element) :-
    member_from(Rest, Next, Element).

%! memberchk(?Element, ?List)
%  Element unifies with the first element of List that it can.
memberchk(Element, [First|Rest]) :-
    (   Element = First -> true ; memberchk(Element, Rest) ).

%! select(?Element, ?List, ?Rest)
%  Rest is List without one occurrence of Element.
select(Element, [First|Others], Rest) :-
    select_from(Others, First, Element, Rest).

select_from(Rest, Element, Element, Rest).
select_from([Next|Others], Kept, Element, [Kept|Rest]) :-
    select_from(Others, Next, Element, Rest).

%! selectchk(?Element, ?List, ?Rest)
%  The first solution of select/3.
selectchk(Element, List, Rest) :-
    select(Element, List, Found),
    !,
    Rest = Found.

%! select(?Old, ?OldList, ?New, ?NewList)
%  NewList is OldList with New in place of one occurrence of Old.
select(Old, [Old|Rest], New, [New|Rest]).
select(Old, [Kept|OldList], New, [Kept|NewList]) :-
    select(Old, OldList, New, NewList).

%! selectchk(?Old, ?OldList, ?New, ?NewList)
%  The first solution of select/4.
selectchk(Old, OldList, New, NewList) :-
    select(Old, OldList, New, NewList),
    !.

%! nextto(?Left, ?Right, ?List)
%  Right directly follows Left in List.
nextto(Left, Right, [Left, Right|_]).
nextto(Left, Right, [_|List]) :-
    nextto(Left, Right, List).

%! delete(+List, @Element, -Rest)
%  Rest is List without the elements that unify with Element.
delete([], _, []).
delete([First|List], Element, Rest) :-
    (   First \= Element -> Rest = [First|More] ; Rest = More ),
    delete(List, Element, More).

%! nth0(?Index, ?List, ?Element)
%  Element is at Index in List, counting from 0.
nth0(Index, List, Element) :-
    nth(Index, 0, List, Element).

%! nth1(?Index, ?List, ?Element)
%  Element is at Index in List, counting from 1.
nth1(Index, List, Element) :-
    nth(Index, 1, List, Element).

nth(Index, Base, List, Element) :-
    (   integer(Index)
    ->  Skip is Index-Base,
        Skip >= 0,
        element_after(Skip, List, Element)
    ;   var(Index)
    ->  List = [First|Rest],
        numbered(Rest, First, Element, Base, Index)
    ;   must_be(integer, Index)
    ).

element_after(Skip, [First|Rest], Element) :-
    (   Skip =:= 0
    ->  Element = First
    ;   Fewer is Skip-1,
        element_after(Fewer, Rest, Element)
    ).

numbered(_, Element, Element, Index, Index).
numbered([Next|Rest], _, Element, Here, Index) :-
    There is Here+1,
    numbered(Rest, Next, Element, There, Index).

%! nth0(?Index, ?List, ?Element, ?Rest)
%  Element is at Index in List, counting from 0, and Rest is the other elements.
nth0(Index, List, Element, Rest) :-
    nth(Index, 0, nonneg, List, Element, Rest).

%! nth1(?Index, ?List, ?Element, ?Rest)
%  Element is at Index in List, counting from 1, and Rest is the other elements.
nth1(Index, List, Element, Rest) :-
    nth(Index, 1, positive_integer, List, Element, Rest).

nth(Index, Base, Type, List, Element, Rest) :-
    (   integer(Index), Index >= Base
    ->  Skip is Index-Base,
        remove_after(Skip, List, Element, Rest)
    ;   var(Index)
    ->  remove_numbered(List, Element, Rest, Base, Index)
    ;   must_be(Type, Index)
    ).

remove_after(Skip, [First|Others], Element, Rest) :-
    (   Skip =:= 0
    ->  Element = First,
        Rest = Others
    ;   Fewer is Skip-1,
        Rest = [First|More],
        remove_after(Fewer, Others, Element, More)
    ).

remove_numbered([Element|Rest], Element, Rest, Index, Index).
remove_numbered([Kept|List], Element, [Kept|Rest], Here, Index) :-
    There is Here+1,
    remove_numbered(List, Element, Rest, There, Index).

%! last(?List, ?Last)
%  Last is the last element of List.
last([First|Rest], Last) :-
    last_from(Rest, First, Last).

last_from([], Last, Last).
last_from([Next|Rest], _, Last) :-
    last_from(Rest, Next, Last).

%! proper_length(@List, -Length)
%  List is a proper list of Length elements.
proper_length(List, Length) :-
    is_list(List),
    length(List, Length).

%! same_length(?List1, ?List2)
%  The lists are equally long.
same_length([], []).
same_length([_|List1], [_|List2]) :-
    same_length(List1, List2).

%! reverse(?List, ?Reversed)
%  Reversed has the elements of List in the opposite order.
reverse(List, Reversed) :-
    (   var(Reversed) -> true ; equally_long(List, Reversed) ),
    reverse_onto(List, [], Reversed).

reverse_onto([], Reversed, Reversed).
reverse_onto([Element|List], Done, Reversed) :-
    reverse_onto(List, [Element|Done], Reversed).

% As same_length/2, with no choice point if either list is proper.
equally_long(List1, List2) :-
    (   is_list(List2) -> same_length(List2, List1) ; same_length(List1, List2) ).

%! permutation(?List, ?Permutation)
%  Permutation has the elements of List in some order.
permutation(List, Permutation) :-
    partial_list(List),
    partial_list(Permutation),
    equally_long(List, Permutation),
    arrange(Permutation, List).

partial_list(List) :-
    (   ( var(List) ; is_list(List) ) -> true ; must_be(list_or_partial_list, List) ).

arrange([], []).
arrange([Element|Permutation], [First|Others]) :-
    select_from(Others, First, Element, Rest),
    arrange(Permutation, Rest).

%! subseq(?List, ?Kept, ?Dropped)
%  Kept and Dropped share out the elements of List, each keeping their order.
subseq([], [], []).
subseq([Element|List], Kept, [Element|Dropped]) :-
    subseq(List, Kept, Dropped).
subseq([Element|List], [Element|Kept], Dropped) :-
    subseq(List, Kept, Dropped).

%! flatten(+Nested, -Flat)
%  Flat has the elements of Nested and of the lists within it, at any depth.
flatten(Nested, Flat) :-
    leaves(Nested, Leaves, []),
    Flat = Leaves.

leaves(Term, Leaves, Tail) :-
    (   var(Term)
    ->  Leaves = [Term|Tail]
    ;   Term = [First|Rest]
    ->  leaves(First, Leaves, Middle),
        leaves(Rest, Middle, Tail)
    ;   Term == []
    ->  Leaves = Tail
    ;   Leaves = [Term|Tail]
    ).

%! clumped(+Items, -Pairs)
%  Pairs has an Item-Count for each run of identical items.
clumped([], []).
clumped([Item|Items], [Item-Count|Pairs]) :-
    run_length(Items, Item, 1, Count, Rest),
    clumped(Rest, Pairs).

run_length([Next|Items], Item, Count0, Count, Rest) :-
    Next == Item,
    !,
    Count1 is Count0+1,
    run_length(Items, Item, Count1, Count, Rest).
run_length(Rest, _, Count, Count, Rest).

%! max_member(-Max, +List)
%  Max is the last element of List in the standard order of terms.
max_member(Max, [First|Rest]) :-
    extreme(Rest, >, First, Max).

%! min_member(-Min, +List)
%  Min is the first element of List in the standard order of terms.
min_member(Min, [First|Rest]) :-
    extreme(Rest, <, First, Min).

extreme([], _, Best, Best).
extreme([Element|List], Better, Best0, Best) :-
    compare(Order, Element, Best0),
    (   Order == Better -> Best1 = Element ; Best1 = Best0 ),
    extreme(List, Better, Best1, Best).

%! max_member(:AtMost, -Max, +List)
%  Max is the greatest element of List, where AtMost compares as @=< does.
max_member(AtMost, Max, [First|Rest]) :-
    greatest(Rest, AtMost, First, Max).

greatest([], _, Max, Max).
greatest([Element|List], AtMost, Max0, Max) :-
    (   call(AtMost, Element, Max0) -> Max1 = Max0 ; Max1 = Element ),
    greatest(List, AtMost, Max1, Max).

%! min_member(:AtMost, -Min, +List)
%  Min is the least element of List, where AtMost compares as @=< does.
min_member(AtMost, Min, [First|Rest]) :-
    least(Rest, AtMost, First, Min).

least([], _, Min, Min).
least([Element|List], AtMost, Min0, Min) :-
    (   call(AtMost, Min0, Element) -> Min1 = Min0 ; Min1 = Element ),
    least(List, AtMost, Min1, Min).

%! sum_list(+Numbers, -Sum)
%  Sum is the total of Numbers.
sum_list(Numbers, Sum) :-
    sum_from(Numbers, 0, Sum).

%! sumlist(+Numbers, -Sum)
%  The older name of sum_list/2.
sumlist(Numbers, Sum) :-
    sum_from(Numbers, 0, Sum).

sum_from([], Sum, Sum).
sum_from([Number|Numbers], Sum0, Sum) :-
    Sum1 is Sum0+Number,
    sum_from(Numbers, Sum1, Sum).

%! max_list(+Numbers, -Max)
%  Max is the greatest of Numbers; fails on the empty list.
max_list([Number|Numbers], Max) :-
    max_from(Numbers, Number, Max).

max_from([], Max, Max).
max_from([Number|Numbers], Max0, Max) :-
    Max1 is max(Max0, Number),
    max_from(Numbers, Max1, Max).

%! min_list(+Numbers, -Min)
%  Min is the least of Numbers; fails on the empty list.
min_list([Number|Numbers], Min) :-
    min_from(Numbers, Number, Min).

min_from([], Min, Min).
min_from([Number|Numbers], Min0, Min) :-
    Min1 is min(Min0, Number),
    min_from(Numbers, Min1, Min).

%! numlist(+Low, +High, -List)
%  List is the integers from Low to High; fails if High is less than Low.
numlist(Low, High, List) :-
    (   integer(Low), integer(High) -> true ; must_be(integer, Low), must_be(integer, High) ),
    Low =< High,
    count_up(Low, High, List).

count_up(Low, High, [Low|List]) :-
    (   Low =:= High
    ->  List = []
    ;   Next is Low+1,
        count_up(Next, High, List)
    ).

%! is_set(@List)
%  List is a proper list with no two identical elements.
is_set(List) :-
    is_list(List),
    sort(List, Sorted),
    same_length(List, Sorted).

%! list_to_set(+List, -Set)
%  Set has the first of each group of identical elements of List, in their order.
list_to_set(List, Set) :-
    (   is_list(List) -> true ; must_be(list, List) ),
    unmarked(List, Marks),
    keysort(Marks, Sorted),
    mark_firsts(Sorted),
    marked(Marks, Set).

unmarked([], []).
unmarked([Element|List], [Element-_|Marks]) :-
    unmarked(List, Marks).

mark_firsts([]).
mark_firsts([Element-first|Marks]) :-
    mark_after(Marks, Element).

mark_after([], _).
mark_after([Element-Mark|Marks], Previous) :-
    (   Element == Previous -> true ; Mark = first ),
    mark_after(Marks, Element).

marked([], []).
marked([Element-Mark|Marks], Set) :-
    (   var(Mark) -> Set = Rest ; Set = [Element|Rest] ),
    marked(Marks, Rest).

%! intersection(+Set1, +Set2, -Common)
%  Common has the elements of Set1 that unify with one of Set2.
intersection([], _, []).
intersection([Element|Set1], Set2, Common) :-
    (   memberchk(Element, Set2) -> Common = [Element|Rest] ; Common = Rest ),
    intersection(Set1, Set2, Rest).

%! union(+Set1, +Set2, -Union)
%  Union has the elements of Set1 that unify with none of Set2, and then Set2.
union([], Union, Union).
union([Element|Set1], Set2, Union) :-
    (   memberchk(Element, Set2) -> Union = Rest ; Union = [Element|Rest] ),
    union(Set1, Set2, Rest).

%! subtract(+Set, +Unwanted, -Rest)
%  Rest has the elements of Set that unify with none of Unwanted.
subtract([], _, []).
subtract([Element|Set], Unwanted, Rest) :-
    (   memberchk(Element, Unwanted) -> Rest = More ; Rest = [Element|More] ),
    subtract(Set, Unwanted, More).

%! subset(+Subset, +Set)
%  Every element of Subset unifies with one of Set.
subset([], _).
subset([Element|Subset], Set) :-
    memberchk(Element, Set),
    subset(Subset, Set).
