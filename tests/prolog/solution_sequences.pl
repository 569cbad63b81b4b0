% library(solution_sequences).

:- begin_tests(solution_sequences).

row(b, 1). row(a, 2). row(b, 3). row(a, 2).

test(limit, all(X == [1,2])) :- limit(2, between(1, inf, X)).
test(limit_closes, Closed == true) :- call_cleanup(limit(1, repeat), Closed = true).
test(limit_zero, fail) :- limit(0, true).
test(limit_infinite, all(X == [a,b])) :- limit(infinite, member(X, [a,b])).
test(offset, all(X == [3,4])) :- limit(2, offset(2, between(1, inf, X))).
test(offset_negative, error(domain_error(not_less_than_zero, -1))) :- offset(-1, true).
test(call_nth_counts, all(X-N == [a-1, b-2])) :- call_nth(member(X, [a,b]), N).
test(call_nth_picks, X == 3) :- call_nth(between(1, inf, X), 3).
test(call_nth_zero, error(domain_error(not_less_than_one, 0))) :- call_nth(true, 0).
test(distinct, all(K-V == [b-1, a-2, b-3])) :- distinct(row(K, V)).
test(distinct_witness, all(K-V == [b-1, a-2])) :- distinct(K, row(K, V)).
test(distinct_is_lazy, all(M == [1,2,0])) :- limit(3, distinct(M, ( between(1, inf, X), M is X mod 3 ))).
test(reduced, all(X == [a,b])) :- reduced(member(X, [a,b,a])).
test(reduced_forgets, all(X == [a,b,a])) :- reduced(X, member(X, [a,a,b,a]), [size_limit(1)]).
test(order_by, all(K-V == [a-2, a-2, b-3, b-1])) :- order_by([asc(K), desc(V)], row(K, V)).
test(order_by_is_stable, all(V == [1,3,2,2])) :- order_by([desc(K)], row(K, V)).
test(order_by_bad, error(domain_error(order_specifier, up(a)))) :- order_by([up(a)], true).
test(group_by, all(K-L == [a-[2,2], b-[1,3]])) :- group_by(K, V, row(K, V), L).
test(chunks, all(L == [[1,2], [3,4], [5]])) :- findnsols(2, X, between(1, 5, X), L).
test(chunks_exact, all(L == [[1,2], [3,4]])) :- findnsols(2, X, between(1, 4, X), L).
test(chunks_then_failure, all(L == [[1,2], [3]])) :- findnsols(2, X, ( between(1, 9, X), X < 4 ), L).
test(chunks_of_none, all(L == [[]])) :- findnsols(2, _, fail, L).
test(chunk_tail, L == [1|T]) :- once(findnsols(1, X, between(1, inf, X), L, T)).

:- end_tests(solution_sequences).
