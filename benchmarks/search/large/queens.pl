% Fourteen queens, over lists.
solution(Qs) :- place([1,2,3,4,5,6,7,8,9,10,11,12,13,14], [], Qs).

place([], Qs, Qs).
place([R|Rs], Placed, Qs) :- pick(Q, [R|Rs], Rest), safe(Placed, Q, 1), place(Rest, [Q|Placed], Qs).

pick(X, [X|Xs], Xs).
pick(X, [Y|Ys], [Y|Zs]) :- pick(X, Ys, Zs).

safe([], _, _).
safe([P|Ps], Q, D) :- Q =\= P + D, Q =\= P - D, D1 is D + 1, safe(Ps, Q, D1).

solutions(365596).

top :- findall(x, solution(_), All), length(All, N), solutions(N).
