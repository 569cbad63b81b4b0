% Work of a given size, for scripts/bench-growth. Each needs time and memory in proportion to it, or to N log N.

workload(Name) :- clause(work(Name, _), _).

:- dynamic((work/2, fact/2)).

work(parsing, N) :-
    with_output_to(codes(Text), forall(between(1, N, I), format('~d,', [I]))),
    phrase(numbers(Numbers), Text), length(Numbers, N).
work(atoms, N) :-
    findall(Atom, ( between(1, N, I), atomic_list_concat([word, I], Atom) ), Atoms),
    atomic_list_concat(Atoms, ' ', Text), aggregate_all(count, sub_atom(Text, _, _, _, word), N).
work(maps_and_sorting, N) :-
    keys(N, Keys), empty_assoc(Empty), foldl(note, Keys, Empty, Assoc), assoc_to_keys(Assoc, Sorted), sort(Keys, Sorted).
work(all_solutions, N) :-
    keys(N, Keys), findall(Group, setof(Key, ( member(Key, Keys), Class is Key mod 1000, Class >= 0 ), Group), [_|_]).
work(meta_interpreter, N) :- prove(count_down(N)).
work(higher_order, N) :- numlist(1, N, Numbers), maplist(succ, Numbers, Next), foldl(plus, Next, 0, _).
work(exceptions, N) :- catch(nest(N), bottom, true).
work(floats, N) :- keys(N, Keys), maplist(root, Keys, Roots), msort(Roots, _), sum_list(Roots, _).
work(big_integers, N) :- Power is 7^N, number_codes(Power, Digits), number_codes(Power, Digits).
work(formatted_output, N) :- with_output_to(atom(_), forall(between(1, N, I), format('~w~t~20|~2f~n', [row(I), I]))).
work(live_heap, N) :- keys(N, Kept), churn(N), length(Kept, N).
work(database, N) :-
    forall(between(1, N, I), assertz(fact(I, value(I)))), forall(between(1, N, I), retract(fact(_, value(I)))).

numbers([Number|Numbers]) --> digits(Digits), [0',], !, { number_codes(Number, Digits) }, numbers(Numbers).
numbers([]) --> [].

digits([Digit|Digits]) --> [Digit], { code_type(Digit, digit) }, !, digits(Digits).
digits([]) --> [].

keys(N, Keys) :- findall(Key, ( between(1, N, I), Key is I * 48271 mod 2147483647 ), Keys).

note(Key, Before, After) :- put_assoc(Key, Before, seen, After).

root(Key, Root) :- Root is sqrt(Key).

:- dynamic(count_down/1).

count_down(0).
count_down(N) :- N > 0, M is N - 1, count_down(M).

prove(( First, Second )) :- !, prove(First), prove(Second).
prove(Goal) :- ( predicate_property(Goal, built_in) -> call(Goal) ; clause(Goal, Body), prove(Body) ).

nest(0) :- throw(bottom).
nest(N) :- M is N - 1, catch(nest(M), other, true).

churn(0) :- !.
churn(N) :- numlist(1, 50, _), M is N - 1, churn(M).
