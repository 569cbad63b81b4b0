% Big integers: a thousand digits of pi by Machin's formula, checked at the six nines of place 762.

top :-
    One is 10^1010,
    arc_cotangent(5, One, A), arc_cotangent(239, One, B),
    Pi is 16*A-4*B,
    Pi // 10^(1010-767) mod 1000000 =:= 999999.

arc_cotangent(X, One, Sum) :- Power is One//X, Square is X*X, series(Power, Square, 1, 0, Sum).

series(0, _, _, Sum, Sum) :- !.
series(Power, Square, Odd, Sum0, Sum) :-
    Sum1 is Sum0+Power//Odd,
    Smaller is -(Power//Square),
    Next is Odd+2,
    series(Smaller, Square, Next, Sum1, Sum).
