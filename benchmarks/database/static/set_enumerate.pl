% ../set_enumerate.pl with a static predicate, to compare with.
set(1, a).
set(2, b).
set(3, c).

scan(0) :- !.
scan(N) :- \+ ( set(_, V), V == d ), N1 is N - 1, scan(N1).

top :- scan(10000).
