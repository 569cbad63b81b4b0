% Grammar rules that take grammar rules: sequences, optional parts and loops.

:- module(dcg_high_order,
          [foreach//2, foreach//3, optional//2, sequence//2, sequence//3, sequence//5]).

:- use_module(library(aggregate), []).

:- meta_predicate(foreach(0, //, ?, ?)).
:- meta_predicate(foreach(0, //, //, ?, ?)).
:- meta_predicate(optional(//, //, ?, ?)).
:- meta_predicate(sequence(3, ?, ?, ?)).
:- meta_predicate(sequence(3, //, ?, ?, ?)).
:- meta_predicate(sequence(//, 3, //, //, ?, ?, ?)).

%! sequence(:Element, ?List)//
%  call(Element, X) for each X of List; the longest list first.
sequence(Element, List) --> elements(List, Element).

elements([X|Xs], Element) --> call(Element, X), elements(Xs, Element).
elements([], _) --> [].

%! sequence(:Element, :Separator, ?List)//
%  As sequence//2 with Separator between the elements; after a separator an element must follow.
sequence(Element, Separator, List) -->
    (   { List = [X|Xs] }, call(Element, X)
    *-> separated(Xs, Element, Separator)
    ;   { List = [] }
    ).

separated(List, Element, Separator) -->
    (   { List = [X|Xs] }, body(Separator)
    ->  call(Element, X),
        separated(Xs, Element, Separator)
    ;   { List = [] }
    ).

%! sequence(:Start, :Element, :Separator, :End, ?List)//
%  As sequence//3 between Start and End, giving only the first parse.
sequence(Start, Element, Separator, End, List) -->
    body(Start),
    sequence(Element, Separator, List),
    body(End),
    !.

%! optional(:Match, :Default)//
%  Match if it succeeds, and otherwise Default.
optional(Match, Default) --> ( body(Match) -> [] ; body(Default) ).

%! foreach(:Generator, :Element)//
%  Element for each solution of Generator.
foreach(Generator, Element) --> foreach(Generator, Element, []).

%! foreach(:Generator, :Element, :Separator)//
%  As foreach//2 with Separator between the elements.
foreach(Generator, Element, Separator) -->
    { aggregate:instances(Generator, Element, Bodies) },
    sequence(body, Separator, Bodies).

body(Body, Before, After) :-
    phrase(Body, Before, After).
