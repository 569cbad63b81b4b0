% Big integers: a Fibonacci number by doubling, its digits, and Fermat's test of a Mersenne prime.

top :-
    fibonacci(100000, Number, _), number_codes(Number, Digits), length(Digits, 20899),
    Number mod 1000000 =:= 746875,
    Prime is 2^1279-1, Exponent is Prime-1,
    power(3, Exponent, Prime, 1, 1).

fibonacci(0, 0, 1) :- !.
fibonacci(N, This, Next) :-
    Half is N//2, fibonacci(Half, A, B),
    Even is A*(2*B-A), Odd is A*A+B*B,
    ( N mod 2 =:= 0 -> This = Even, Next = Odd ; This = Odd, Next is Even+Odd ).

power(_, 0, _, Power, Power) :- !.
power(Base, Exponent, Modulus, Power0, Power) :-
    ( Exponent /\ 1 =:= 1 -> Power1 is Power0*Base mod Modulus ; Power1 = Power0 ),
    Square is Base*Base mod Modulus, Half is Exponent >> 1,
    power(Square, Half, Modulus, Power1, Power).
