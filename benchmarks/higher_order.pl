% Closures: maps, filters and folds two thousand numbers, with composed goals and a lambda.

top :-
    numlist(1, 2000, Numbers),
    maplist(chain(times(3), add(1)), Numbers, Mapped),
    partition(divides(2), Mapped, Even, Odd),
    maplist(times, Even, Odd, Products),
    include(divides(5), Products, Kept),
    foldl([X,S0,S]>>(S is (S0*31+X) mod 1000003), Kept, 0, Hash),
    foldl(add, Mapped, 0, Sum),
    Sum-Hash == 6005000-814216.

chain(First, Second, X, Z) :- call(First, X, Y), call(Second, Y, Z).
times(A, B, C) :- C is A*B.
add(A, B, C) :- C is A+B.
divides(D, N) :- N mod D =:= 0.
