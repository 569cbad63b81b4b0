% Random numbers, choices and samples, drawn from the generator that set_random/1 seeds.

:- module(random,
          [ getrand/1, maybe/0, maybe/1, maybe/2, random/1, random/3, random_between/3,
            random_member/2, random_numlist/4, random_perm2/4, random_permutation/2,
            random_select/3, random_subseq/3, randseq/3, randset/3, setrand/1
          ]).

%! getrand(-State)
%  State is the state of the generator.
getrand(State) :-
    random_property(state(State)).

%! setrand(+State)
%  Returns the generator to a state from getrand/1.
setrand(State) :-
    set_random(state(State)).

%! random(-Float)
%  Float is between 0 and 1, exclusive.
random(Float) :-
    Float is random_float.

%! random(+Low, +High, -Number)
%  Number is at least Low and less than High; an integer if both are integers.
random(Low, High, Number) :-
    (   integer(Low), integer(High)
    ->  Width is High-Low,
        (   Width < 1 -> domain_error(not_less_than_one, Width) ; true ),
        Number is Low+random(Width)
    ;   must_be(number, Low),
        must_be(number, High),
        Number is Low+(High-Low)*random_float
    ).

%! random_between(+Low, +High, -Integer)
%  Integer is from Low to High, inclusive; fails if High is less than Low.
random_between(Low, High, Integer) :-
    (   integer(Low), integer(High) -> true ; must_be(integer, Low), must_be(integer, High) ),
    Low =< High,
    Integer is Low+random(High-Low+1).

%! maybe
%  Succeeds half of the time.
maybe :-
    random(2) =:= 0.

%! maybe(+Probability)
%  Succeeds with Probability, from 0 to 1.
maybe(Probability) :-
    must_be(between(0.0, 1.0), Probability),
    random_float < Probability.

%! maybe(+Chances, +Total)
%  Succeeds Chances times in Total.
maybe(Chances, Total) :-
    must_be(positive_integer, Total),
    must_be(between(0, Total), Chances),
    random(Total) < Chances.

%! random_member(-Element, +List)
%  Element is one of List; fails on the empty list.
random_member(Element, List) :-
    random_index(List, 0, Index),
    nth0(Index, List, Element).

%! random_select(?Element, ?List, ?Rest)
%  Takes Element from a random place in List, or puts it in a random place in Rest.
random_select(Element, List, Rest) :-
    (   is_list(Rest), \+ is_list(List)
    ->  random_index(Rest, 1, Index)
    ;   random_index(List, 0, Index)
    ),
    nth0(Index, List, Element, Rest).

random_index(List, Extra, Index) :-
    (   is_list(List) -> true ; must_be(list, List) ),
    length(List, Length),
    Length+Extra > 0,
    Index is random(Length+Extra).

%! random_permutation(?List, ?Permutation)
%  Either list is the other in a random order.
random_permutation(List, Permutation) :-
    (   is_list(Permutation), \+ is_list(List)
    ->  shuffle(Permutation, List)
    ;   must_be(list, List),
        shuffle(List, Permutation)
    ).

shuffle(List, Shuffled) :-
    random_keys(List, Pairs),
    keysort(Pairs, Sorted),
    pairs_values(Sorted, Shuffled).

random_keys([], []).
random_keys([Element|List], [Key-Element|Pairs]) :-
    Key is random(0x10000000000000),
    random_keys(List, Pairs).

%! random_perm2(?A, ?B, ?X, ?Y)
%  X and Y are A and B in a random order.
random_perm2(A, B, X, Y) :-
    (   maybe -> X = A, Y = B ; X = B, Y = A ).

%! random_subseq(+List, -Kept, -Dropped)
%  Each element of List goes to Kept or to Dropped with even chances, keeping its order.
random_subseq(List, Kept, Dropped) :-
    must_be(list, List),
    partition(chosen(0.5), List, Kept, Dropped).

%! random_numlist(+Probability, +Low, +High, -List)
%  List has each integer from Low to High with Probability, in ascending order.
random_numlist(Probability, Low, High, List) :-
    must_be(between(0.0, 1.0), Probability),
    findall(Integer, ( between(Low, High, Integer), chosen(Probability, Integer) ), List).

chosen(Probability, _) :-
    random_float < Probability.

%! randset(+Count, +High, -Set)
%  Set is an ordered set of Count integers from 1 to High; fails if there are too few.
randset(Count, High, Set) :-
    must_be(nonneg, Count),
    must_be(integer, High),
    Count =< High,
    First is High-Count+1,
    empty_assoc(None),
    sample(First, High, None, Chosen),
    assoc_to_keys(Chosen, Set).

% Floyd's algorithm, whose time does not depend on the size of the range.
sample(Top, High, Chosen0, Chosen) :-
    (   Top > High
    ->  Chosen = Chosen0
    ;   Drawn is 1+random(Top),
        (   get_assoc(Drawn, Chosen0, _) -> New = Top ; New = Drawn ),
        put_assoc(New, Chosen0, chosen, Chosen1),
        Next is Top+1,
        sample(Next, High, Chosen1, Chosen)
    ).

%! randseq(+Count, +High, -List)
%  As randset/3, in a random order.
randseq(Count, High, List) :-
    randset(Count, High, Set),
    shuffle(Set, List).
