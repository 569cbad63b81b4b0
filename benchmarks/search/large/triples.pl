% Pythagorean triples with sides up to 2000.
solution(A-B-C) :- between(1, 2000, A), between(A, 2000, B), between(B, 2000, C), A*A + B*B =:= C*C.

solutions(1981).

top :- findall(x, solution(_), All), length(All, N), solutions(N).
