% Goals with cut, negation and exceptions, which GNU Prolog traces too. They avoid what the two debuggers
% show differently by design: =/2, call/N and the goals of library predicates.

digit(1).
digit(2).
digit(3).

even(2).

edge(a, b).
edge(b, c).
edge(b, d).

path(X, X).
path(X, Z) :- edge(X, Y), path(Y, Z).

first(X) :- digit(X), !.
first(none).

larger(X, Y, X) :- X >= Y, !.
larger(_, Y, Y).

size([], 0).
size([_|Tail], Size) :- size(Tail, Rest), Size is Rest + 1.

risky(X) :- digit(X), X > 1, throw(found(X)).

careless :- catch(risky(_), other, fail).

handle(_).

case(backtracking) :- digit(X), even(X).
case(all_answers) :- path(a, _), fail.
case(recursion) :- size([a, b], Size), Size > 1.
case(cut_commits) :- first(X), even(X).
case(cut_after_guard) :- larger(1, 2, X), larger(X, 1, Y), Y > 5.
case(cut_in_branch) :- digit(X), ( even(X), ! ; X > 5 ), X > 2.
case(condition) :- ( digit(X), even(X) -> handle(X) ; handle(none) ), ( even(3) -> handle(a) ; handle(b) ).
case(disjunction) :- ( even(X) ; digit(X) ), X > 2.
case(negation_holds) :- digit(X), \+ even(X), X > 1.
case(negation_fails) :- \+ \+ \+ digit(_).
case(caught) :- catch(risky(_), found(X), handle(X)), even(X).
case(passed_on) :- catch(careless, found(X), handle(X)).
case(nothing_thrown) :- catch(digit(X), _, fail), X > 2.
case(error) :- catch(size([a], one), _, true).
case(arithmetic_error) :- catch(larger(a, 1, _), error(type_error(_, _), _), handle(error)).
case(gathered) :- findall(X, path(b, X), Xs), size(Xs, 3).
