% Two searches that share no variable: the second need not be repeated for each answer of the first.
solution(P-Q) :- squares(5525, P), squares(8125, Q).

squares(N, A/B) :- between(1, 20000, A), between(A, 20000, B), A*A + B*B =:= N*N.

solutions(286).

top :- findall(x, solution(_), All), length(All, N), solutions(N).
