% ../global_read.pl with a static predicate, to compare with.
v(3).

sum(0, S, S) :- !.
sum(N, S0, S) :- v(X), S1 is S0 + X, N1 is N - 1, sum(N1, S1, S).

top :- sum(10000, 0, S), S =:= 30000.
