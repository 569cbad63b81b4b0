% Symbolic: of the words of ten letters a and b, half have an a fourth from the end.

top :-
    Any = or(letter(a), letter(b)),
    Pattern = then(star(Any), then(letter(a), then(Any, then(Any, Any)))),
    matches(10, Pattern, Count),
    Count == 512.

matches(0, Pattern, Count) :- !, ( nullable(Pattern) -> Count = 1 ; Count = 0 ).
matches(Length, Pattern, Count) :-
    Shorter is Length-1,
    after(Pattern, a, A), matches(Shorter, A, CountA),
    after(Pattern, b, B), matches(Shorter, B, CountB),
    Count is CountA+CountB.

nullable(empty).
nullable(star(_)).
nullable(or(A, B)) :- ( nullable(A) -> true ; nullable(B) ).
nullable(then(A, B)) :- nullable(A), nullable(B).

after(none, _, none).
after(empty, _, none).
after(letter(L), Letter, Rest) :- ( L == Letter -> Rest = empty ; Rest = none ).
after(star(A), Letter, Rest) :- after(A, Letter, B), sequence(B, star(A), Rest).
after(or(A, B), Letter, Rest) :- after(A, Letter, C), after(B, Letter, D), either(C, D, Rest).
after(then(A, B), Letter, Rest) :-
    after(A, Letter, C), sequence(C, B, First),
    ( nullable(A) -> after(B, Letter, Second), either(First, Second, Rest) ; Rest = First ).

sequence(none, _, none) :- !.
sequence(empty, B, B) :- !.
sequence(A, B, then(A, B)).

either(none, B, B) :- !.
either(A, none, A) :- !.
either(A, B, A) :- A == B, !.
either(A, B, or(A, B)).
