main :-
    numlist(1, 3, Numbers),
    sum(Numbers, Total),
    Double is Total * 2,
    format("total ~w~n", [Double]).

% A comment between clauses.
sum([], 0).
sum([Head|Tail], Sum) :-
    sum(Tail, Rest),
    Sum is Rest + Head.

broken(X) :-
    Y is X + 1,
    atom_length(f(Y), _).

guarded :- catch(broken(1), error(_, _), true).

endless :- repeat, sum([1], _), fail.

odd('</script><img src=x onerror="document.title=1">', '山田') :- true.

count(0) :- !.
count(N) :- M is N - 1, count(M).
