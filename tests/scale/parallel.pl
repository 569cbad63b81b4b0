% Parallel searches that last long enough to be divided by the clock, as real ones are.

:- ensure_loaded('../prolog/support/searches').

:- dynamic(row/2).

spread([threads(1)]).
spread([threads(2)]).
spread([threads(4), vector(false)]).

spin(0) :- !.
spin(Count) :- Less is Count - 1, spin(Less).

upto(Low, High, Low) :- Low =< High.
upto(Low, High, X) :- Low < High, Next is Low + 1, upto(Next, High, X).

bits(0, 0) :- !.
bits(Count, X) :- Less is Count - 1, ( Bit = 0 ; Bit = 1 ), bits(Less, High), X is 2 * High + Bit.

% All but a little of the work is behind the middle branch.
lopsided(0, X) :- !, bits(16, X), X mod 4001 =:= 0.
lopsided(Level, X) :- Next is Level - 1, ( X = left ; lopsided(Next, X) ; X = right ), nonvar(X).

long(Queens, queens(8, Queens)).
long(X, lopsided(30, X)).
long(X, ( upto(1, 200000, X), X mod 50000 =:= 0 )).
long(X, ( catch(between(1, 100000, X), _, true), X mod 25000 =:= 0 )).
long(X, ( spin(100000), between(1, 6, X), once(spin(100000)) )).
long(Name, ( between(1, 30000, X), atomic_list_concat([n, X], Name) )).
long(X-Y, ( bits(14, X), X < 3, bits(14, Y), Y < 3 )).

:- begin_tests(long_parallel_searches).

test(findall, forall(long(Template, Goal))) :-
    findall(Template, Goal, Expected),
    forall(spread(Options), ( par_findall(Template, Goal, Found, Options), Found == Expected )).
test(fair, Count == 92) :-
    par_count(queens(8, _), Count, [fair(true)]).
test(uneven_trees_are_divided) :-
    % Its one answer takes so long to reach that no trial on the calling machine can find it.
    par_count(( lopsided(30, _), spin(1000000), fail ; true ), 1,
              [threads(2), vector(false), statistics(Statistics)]),
    memberchk(tasks(Tasks), Statistics),
    Tasks > 2.
test(slow_answer_before_quick_ones, [forall(spread(Options)), true(X == 1)]) :-
    par_once(( between(1, 1000, X), ( X =:= 1 -> spin(500000) ; X =:= 2 -> throw(unseen) ; true ) ), Options).
test(slow_error_before_quick_ones, [forall(spread(Options)), throws(1)]) :-
    par_count(( between(1, 1000, X), ( X =:= 1 -> spin(500000) ; true ), throw(X) ), _, Options).
test(slow_answer_before_loops, [forall(spread(Options)), true(X == 5)]) :-
    par_once(( between(1, 100, X), spin(50000), ( X > 5 -> \+ loop ; X =:= 5 ) ), Options).
test(large_table, [cleanup(retractall(row(_, _))), forall(spread(Options)), true(Sum == 100010000)]) :-
    forall(between(1, 20000, Key), ( Value is Key mod 2, assertz(row(Key, Value)) )),
    par_aggregate_all(sum(Key), ( row(Key, 0), spin(20) ), Sum, Options).
test(many_threads, Count == 92) :-
    par_count(queens(8, _), Count, [threads(24)]).
test(many_different_goals) :-
    forall(between(1, 700, N), par_count(( digit(X), X < N, digit(Y), Y < X ), _, [grain(0), vector(false), threads(2)])).
test(enough_parts, forall(member(Goal, [queens(6, _), between(1, inf, _), natural(_), maplist(digit, [_, _, _])]))) :-
    par_split(Goal, Goal, 20, Parts),
    length(Parts, Count),
    Count >= 20.
test(a_loop_stays_whole, Parts = [_]) :-
    par_split(x, \+ loop, 4, Parts).
test(errors_stay_in_their_parts, Found == [1, 2, unseen, unseen]) :-
    par_split(X, ( between(1, 4, X), ( X > 2 -> throw(unseen) ; true ) ), 50, Parts),
    findall(Y, ( member(Answer-Part, Parts), catch(( Part, Y = Answer ), Y, true) ), Found).

:- end_tests(long_parallel_searches).
