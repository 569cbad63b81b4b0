% A dynamic programme: the edit distance between two words of 150 letters, with the mode min.

:- table distance(_, _, min).
:- dynamic(letter/3).

:- forall(( member(Word-Stride, [first-7, second-11]), between(1, 150, At) ),
          ( Letter is (At*At + Stride*At) mod 13 mod 4, assertz(letter(At, Word, Letter)) )).

top :- abolish_all_tables, distance(150, 150, Distance), Distance == 70.

distance(0, J, J).
distance(I, 0, I).
distance(I, J, D) :- I > 0, J > 0, Up is I-1, distance(Up, J, Before), D is Before+1.
distance(I, J, D) :- I > 0, J > 0, Left is J-1, distance(I, Left, Before), D is Before+1.
distance(I, J, D) :-
    letter(I, first, A), letter(J, second, B),
    Up is I-1, Left is J-1,
    distance(Up, Left, Before),
    ( A == B -> D = Before ; D is Before+1 ).
