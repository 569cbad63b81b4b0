% A few random tabled programs, for every way of running. tests/scale/tabling.pl tries many.

:- use_module(support/random_tables).

:- begin_tests(tabling_random).

test(stratified, forall(between(1, 3, Seed))) :- agrees(stratified, Seed).
test(looping, forall(between(4, 5, Seed))) :- agrees(looping, Seed).
test(distances, forall(between(6, 7, Seed))) :- agrees_on_distances(Seed).

:- end_tests(tabling_random).
