% Goals and options for the tests of library(parallel).

:- dynamic(noted/1).
:- table(reaches/2).

exact([]).
exact([grain(0), threads(1), vector(false)]).
exact([grain(0), threads(3), vector(false)]).
exact([grain(0), threads(2), vector(true)]).
exact([grain(0), threads(2), and_parallel(false)]).

any_way(Options) :- exact(Options).
any_way([grain(0), threads(2), order(any)]).
any_way([grain(0), threads(2), fair(true)]).

sample(Queens, queens(5, Queens)).
sample(Pair, pair(Pair)).
sample(Answer, alternating(Answer)).
sample(Answer, bound_first(Answer)).
sample(X, none(X)).
sample(X, cuts(X)).
sample(X, ( digit(X), X > 6, ! )).
sample(X, ( call(( digit(X), ! )) ; X = last )).
sample(X-Y, ( member(X, [1, 2]), ( member(Y, [X, a]), Y \== 1 *-> true ; Y = none ) )).
sample(X, ( digit(X), \+ ( digit(Y), Y * Y =:= X ) )).
sample(X-Y-Z, ( append(X, Y, [Z, _, Z]) )).
sample(Name-Text, ( digit(X), atomic_list_concat([made, X], Name), atom_string(Name, Text) )).
sample(Y, ( digit(X), Y is X ** 30 + X / 4.0 )).
sample(List, ( length(List, 2), maplist([X]>>between(1, 3, X), List) )).
sample(Words, ( length(Words, 3), phrase(words, Words) )).
sample(X-Count, ( digit(X), aggregate_all(count, limit(X, digit(_)), Count) )).
sample(Key-Values, bagof(Value, member(Key-Value, [a-1, b-2, a-3]), Values)).
sample(X, twice(digit, X)).

total(count, digit(_)).
total(sum(X * X), digit(X)).
total(sum(X), none(X)).
total(sum(1 / (X + 3.0)), hundred(X)).
total(sum(X + Y), ( digit(X), digit(Y) )).
total(sum(X), ( digit(X), digit(_) )).
total(max(X mod 7), hundred(X)).
total(min(X), none(X)).
total(max(X mod 7, X), hundred(X)).
total(min(X mod 7, X-_), hundred(X)).
total(max(X, Y), member(X-Y, [1-a, nan-b, 2-c, 1.5-d])).
total(bag(X), Y^( digit(X), Y is X mod 2, Y > 0 )).
total(set(Y), ( digit(X), Y is X mod 3 )).
total(summary(count, max(X), bag(X)), digit(X)).

offence(write(x), write/1).
offence([absent, missing], '.'/2).
offence(( digit(X), indirect(X) ), assertz/1).
offence(( fail, format('~w', [x]) ), format/2).
offence(forall(digit(X), noting(X)), assertz/1).
offence(maplist([X]>>assertz(noted(X)), [1]), assertz/1).
offence(catch(true, _, nb_setval(key, 1)), nb_setval/2).
offence(setof(X, Y^retract(noted(X-Y)), _), retract/1).
offence(nb_setarg(1, f(_), x), nb_setarg/3).
offence(print_message(error, x), print_message/2).
offence(_ is random(6), random/1).
offence(random_between(1, 6, _), random_between/3).

endless(loop).
endless(( natural(_), fail )).
endless(( between(1, inf, _), fail )).
endless(( repeat, fail )).
endless(( length(_, _), fail )).
endless(forks).
endless(\+ loop).
endless(( catch(natural(_), _, true), fail )).

digit(0). digit(1). digit(2). digit(3). digit(4). digit(5). digit(6). digit(7). digit(8). digit(9).

hundred(X) :- between(1, 100, X).
none(X) :- digit(X), X > 9.
loop :- loop.
forks :- forks.
forks :- forks.

natural(0).
natural(N) :- natural(M), N is M + 1.

% An answer, and then a goal.
then(_, 1).
then(Goal, 2) :- call(Goal).

raises(Ball, _) :- throw(Ball).

queens(N, Queens) :- numlist(1, N, Rows), place(Rows, [], Queens).

place([], Queens, Queens).
place(Rows, Placed, Queens) :- select(Row, Rows, Rest), safe(Placed, Row, 1), place(Rest, [Row|Placed], Queens).

safe([], _, _).
safe([Other|Others], Row, Distance) :- abs(Other - Row) =\= Distance, Next is Distance + 1, safe(Others, Row, Next).

pair(X-Y-_) :- member(X, [a, f(_), a]), digit(Y), Y > 6.
alternating([A, B, C, D]) :- digit(A), digit(B), A > 6, between(A, 9, C), B < 2, between(0, 1, D), D >= B.
bound_first(N-X-Y) :- between(2, 3, N), between(1, N, X), between(N, 4, Y).

committed(X) :- digit(Y), Y > 0, !, between(Y, 2, X).
committed(_) :- loop.

cuts(X) :- digit(X), ( X > 2 -> fail ; true ).
cuts(X-Y) :- digit(X), X > 5, ( X =:= 8, ! ; true ), member(Y, [a, b]).
cuts(unseen).

words --> [].
words --> ( [yes] ; [no] ), words.

:- meta_predicate(twice(1, ?)).
twice(Generator, X-Y) :- call(Generator, X), X > 7, call(Generator, Y), Y < 2.

path(From, To, Path) :- path(From, Middle, Start), edge(Middle, To), append(Start, [To], Path).
path(From, From, [From]).

edge(a, b).
edge(b, c).

reaches(From, To) :- reaches(From, Middle), edge(Middle, To).
reaches(From, To) :- edge(From, To).

indirect(X) :- noting(X).
noting(X) :- assertz(noted(X)).

built(Closure, Argument) :- Closure =.. Parts, append(Parts, [Argument], All), Goal =.. All, call(Goal).
