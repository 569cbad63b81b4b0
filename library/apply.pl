% Calling a goal for every element of a list.

:- module(apply,
          [ apply/2, convlist/3, exclude/3, foldl/4, foldl/5, foldl/6, foldl/7, include/3,
            maplist/2, maplist/3, maplist/4, maplist/5, maplist/6, maplist/7, partition/4,
            partition/5, scanl/4, scanl/5, scanl/6, scanl/7
          ]).

:- meta_predicate(apply(:, +)).
:- meta_predicate(convlist(2, +, -)).
:- meta_predicate(exclude(1, +, -)).
:- meta_predicate(include(1, +, -)).
:- meta_predicate(partition(1, +, -, -)).
:- meta_predicate(partition(2, +, -, -, -)).
:- meta_predicate(maplist(1, ?)).
:- meta_predicate(maplist(2, ?, ?)).
:- meta_predicate(maplist(3, ?, ?, ?)).
:- meta_predicate(maplist(4, ?, ?, ?, ?)).
:- meta_predicate(maplist(5, ?, ?, ?, ?, ?)).
:- meta_predicate(maplist(6, ?, ?, ?, ?, ?, ?)).
:- meta_predicate(foldl(3, ?, +, -)).
:- meta_predicate(foldl(4, ?, ?, +, -)).
:- meta_predicate(foldl(5, ?, ?, ?, +, -)).
:- meta_predicate(foldl(6, ?, ?, ?, ?, +, -)).
:- meta_predicate(scanl(3, ?, +, -)).
:- meta_predicate(scanl(4, ?, ?, +, -)).
:- meta_predicate(scanl(5, ?, ?, ?, +, -)).
:- meta_predicate(scanl(6, ?, ?, ?, ?, +, -)).

%! apply(:Goal, +Arguments)
%  Calls Goal with Arguments added to its own.
apply(Goal, Arguments) :-
    (   is_list(Arguments) -> true ; must_be(list, Arguments) ),
    strip_module(Goal, Module, Closure),
    (   callable(Closure) -> true ; must_be(callable, Closure) ),
    Closure =.. Parts,
    append(Parts, Arguments, AllParts),
    Extended =.. AllParts,
    call(Module:Extended).

%! include(:Test, +List, -Included)
%  Included has the elements of List for which Test succeeds.
include(Test, List, Included) :-
    include_each(List, Test, Included).

include_each([], _, []).
include_each([Element|List], Test, Included) :-
    (   call(Test, Element) -> Included = [Element|Rest] ; Included = Rest ),
    include_each(List, Test, Rest).

%! exclude(:Test, +List, -Kept)
%  Kept has the elements of List for which Test fails.
exclude(Test, List, Kept) :-
    exclude_each(List, Test, Kept).

exclude_each([], _, []).
exclude_each([Element|List], Test, Kept) :-
    (   call(Test, Element) -> Kept = Rest ; Kept = [Element|Rest] ),
    exclude_each(List, Test, Rest).

%! partition(:Test, +List, -Included, -Excluded)
%  Included has the elements of List for which Test succeeds, and Excluded the others.
partition(Test, List, Included, Excluded) :-
    partition_each(List, Test, Included, Excluded).

partition_each([], _, [], []).
partition_each([Element|List], Test, Included, Excluded) :-
    (   call(Test, Element)
    ->  Included = [Element|Rest],
        partition_each(List, Test, Rest, Excluded)
    ;   Excluded = [Element|Rest],
        partition_each(List, Test, Included, Rest)
    ).

%! partition(:Compare, +List, -Less, -Equal, -Greater)
%  Shares out List by the order, one of <, = and >, that Compare gives each element.
partition(Compare, List, Less, Equal, Greater) :-
    partition_each(List, Compare, Less, Equal, Greater).

partition_each([], _, [], [], []).
partition_each([Element|List], Compare, Less, Equal, Greater) :-
    call(Compare, Element, Order),
    (   Order == (<)
    ->  Less = [Element|Rest],
        partition_each(List, Compare, Rest, Equal, Greater)
    ;   Order == (=)
    ->  Equal = [Element|Rest],
        partition_each(List, Compare, Less, Rest, Greater)
    ;   Order == (>)
    ->  Greater = [Element|Rest],
        partition_each(List, Compare, Less, Equal, Rest)
    ;   must_be(oneof([<, =, >]), Order)
    ).

%! convlist(:Goal, +List, -Converted)
%  As maplist/3, but skips the elements for which Goal fails.
convlist(Goal, List, Converted) :-
    convert_each(List, Goal, Converted).

convert_each([], _, []).
convert_each([Element|List], Goal, Converted) :-
    (   call(Goal, Element, Result) -> Converted = [Result|Rest] ; Converted = Rest ),
    convert_each(List, Goal, Rest).

%! maplist(:Goal, ?List)
%  Goal holds for every element of List.
maplist(Goal, As) :-
    map(As, Goal).

map([], _).
map([A|As], Goal) :-
    call(Goal, A),
    map(As, Goal).

%! maplist(:Goal, ?List1, ?List2)
%  Goal holds for the elements at each position of two equally long lists.
maplist(Goal, As, Bs) :-
    map(As, Bs, Goal).

map([], [], _).
map([A|As], [B|Bs], Goal) :-
    call(Goal, A, B),
    map(As, Bs, Goal).

%! maplist(:Goal, ?List1, ?List2, ?List3)
%  Goal holds for the elements at each position of three equally long lists.
maplist(Goal, As, Bs, Cs) :-
    map(As, Bs, Cs, Goal).

map([], [], [], _).
map([A|As], [B|Bs], [C|Cs], Goal) :-
    call(Goal, A, B, C),
    map(As, Bs, Cs, Goal).

%! maplist(:Goal, ?List1, ?List2, ?List3, ?List4)
%  Goal holds for the elements at each position of four equally long lists.
maplist(Goal, As, Bs, Cs, Ds) :-
    map(As, Bs, Cs, Ds, Goal).

map([], [], [], [], _).
map([A|As], [B|Bs], [C|Cs], [D|Ds], Goal) :-
    call(Goal, A, B, C, D),
    map(As, Bs, Cs, Ds, Goal).

%! maplist(:Goal, ?List1, ?List2, ?List3, ?List4, ?List5)
%  Goal holds for the elements at each position of five equally long lists.
maplist(Goal, As, Bs, Cs, Ds, Es) :-
    map(As, Bs, Cs, Ds, Es, Goal).

map([], [], [], [], [], _).
map([A|As], [B|Bs], [C|Cs], [D|Ds], [E|Es], Goal) :-
    call(Goal, A, B, C, D, E),
    map(As, Bs, Cs, Ds, Es, Goal).

%! maplist(:Goal, ?List1, ?List2, ?List3, ?List4, ?List5, ?List6)
%  Goal holds for the elements at each position of six equally long lists.
maplist(Goal, As, Bs, Cs, Ds, Es, Fs) :-
    map(As, Bs, Cs, Ds, Es, Fs, Goal).

map([], [], [], [], [], [], _).
map([A|As], [B|Bs], [C|Cs], [D|Ds], [E|Es], [F|Fs], Goal) :-
    call(Goal, A, B, C, D, E, F),
    map(As, Bs, Cs, Ds, Es, Fs, Goal).

%! foldl(:Goal, ?List, +Start, -End)
%  Threads a value through call(Goal, Element, Before, After), from the left.
foldl(Goal, As, Start, End) :-
    fold(As, Goal, Start, End).

fold([], _, End, End).
fold([A|As], Goal, Before, End) :-
    call(Goal, A, Before, After),
    fold(As, Goal, After, End).

%! foldl(:Goal, ?List1, ?List2, +Start, -End)
%  As foldl/4 over two equally long lists.
foldl(Goal, As, Bs, Start, End) :-
    fold(As, Bs, Goal, Start, End).

fold([], [], _, End, End).
fold([A|As], [B|Bs], Goal, Before, End) :-
    call(Goal, A, B, Before, After),
    fold(As, Bs, Goal, After, End).

%! foldl(:Goal, ?List1, ?List2, ?List3, +Start, -End)
%  As foldl/4 over three equally long lists.
foldl(Goal, As, Bs, Cs, Start, End) :-
    fold(As, Bs, Cs, Goal, Start, End).

fold([], [], [], _, End, End).
fold([A|As], [B|Bs], [C|Cs], Goal, Before, End) :-
    call(Goal, A, B, C, Before, After),
    fold(As, Bs, Cs, Goal, After, End).

%! foldl(:Goal, ?List1, ?List2, ?List3, ?List4, +Start, -End)
%  As foldl/4 over four equally long lists.
foldl(Goal, As, Bs, Cs, Ds, Start, End) :-
    fold(As, Bs, Cs, Ds, Goal, Start, End).

fold([], [], [], [], _, End, End).
fold([A|As], [B|Bs], [C|Cs], [D|Ds], Goal, Before, End) :-
    call(Goal, A, B, C, D, Before, After),
    fold(As, Bs, Cs, Ds, Goal, After, End).

%! scanl(:Goal, ?List, +Start, -Values)
%  As foldl/4, but Values has Start and every value after it.
scanl(Goal, As, Start, [Start|Values]) :-
    scan(As, Goal, Start, Values).

scan([], _, _, []).
scan([A|As], Goal, Before, [After|Values]) :-
    call(Goal, A, Before, After),
    scan(As, Goal, After, Values).

%! scanl(:Goal, ?List1, ?List2, +Start, -Values)
%  As scanl/4 over two equally long lists.
scanl(Goal, As, Bs, Start, [Start|Values]) :-
    scan(As, Bs, Goal, Start, Values).

scan([], [], _, _, []).
scan([A|As], [B|Bs], Goal, Before, [After|Values]) :-
    call(Goal, A, B, Before, After),
    scan(As, Bs, Goal, After, Values).

%! scanl(:Goal, ?List1, ?List2, ?List3, +Start, -Values)
%  As scanl/4 over three equally long lists.
scanl(Goal, As, Bs, Cs, Start, [Start|Values]) :-
    scan(As, Bs, Cs, Goal, Start, Values).

scan([], [], [], _, _, []).
scan([A|As], [B|Bs], [C|Cs], Goal, Before, [After|Values]) :-
    call(Goal, A, B, C, Before, After),
    scan(As, Bs, Cs, Goal, After, Values).

%! scanl(:Goal, ?List1, ?List2, ?List3, ?List4, +Start, -Values)
%  As scanl/4 over four equally long lists.
scanl(Goal, As, Bs, Cs, Ds, Start, [Start|Values]) :-
    scan(As, Bs, Cs, Ds, Goal, Start, Values).

scan([], [], [], [], _, _, []).
scan([A|As], [B|Bs], [C|Cs], [D|Ds], Goal, Before, [After|Values]) :-
    call(Goal, A, B, C, D, Before, After),
    scan(As, Bs, Cs, Ds, Goal, After, Values).
