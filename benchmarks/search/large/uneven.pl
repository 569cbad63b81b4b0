% A tree in which nearly all the work lies behind one branch of three, at each of twenty levels.
solution(Path) :- descend(20, Path).

descend(0, Bits) :- !, bits(24, 0, Bits), Bits mod 1001 =:= 7.
descend(Level, Path) :- Next is Level - 1, ( twig(Path) ; descend(Next, Path) ; twig(Path) ), Path >= 0.

twig(Bits) :- bits(6, 0, Bits), Bits mod 31 =:= 7.

bits(0, Bits, Bits) :- !.
bits(Left, High, Bits) :- Less is Left - 1, ( Next is 2 * High ; Next is 2 * High + 1 ), bits(Less, Next, Bits).

solutions(16841).

top :- findall(x, solution(_), All), length(All, N), solutions(N).
