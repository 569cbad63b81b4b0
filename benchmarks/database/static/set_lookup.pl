% ../set_lookup.pl with a static predicate, to compare with.
set(1, a).
set(2, b).
set(3, c).

probe(0) :- !.
probe(N) :- K is N mod 3 + 1, set(K, V), V \== d, N1 is N - 1, probe(N1).

top :- probe(30000).
