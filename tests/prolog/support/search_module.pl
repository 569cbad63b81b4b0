% A module in the other dialect, for the tests of library(parallel).

:- module(search_module, [half/2, kind/2, letters/1]).
:- expects_dialect(swi).

half(X, Half) :- letter(a), Half is X / 2.

letters(Pair) :- twice(letter, Pair).

letter(a).
letter(b).

:- meta_predicate(twice(1, ?)).
twice(Generator, X-Y) :- call(Generator, X), call(Generator, Y).

kind(0, Kind) => Kind = zero.
kind(_, Kind) => Kind = other.
