% A line of input as words.

:- module(readln, [readln/1]).

%! readln(-Words)
%  Words are the numbers, the words and the single punctuation marks on the next line of input.
readln(Words) :-
    current_input(Stream),
    read_line_to_codes(Stream, Codes),
    (   Codes == end_of_file -> Found = [] ; phrase(words(Found), Codes) ),
    Words = Found.

words(Words) --> [Code], { code_type(Code, space) }, !, words(Words).
words([Number|Words]) -->
    run(digit, [First|Digits]), !,
    (   ".", run(digit, [Next|Fraction]) -> { append([First|Digits], [0'., Next|Fraction], Codes) }
    ;   { Codes = [First|Digits] }
    ),
    { number_codes(Number, Codes) },
    words(Words).
words([Word|Words]) -->
    (   run(csym, [First|Rest]) -> [] ; [First], { Rest = [] } ), !,
    { atom_codes(Word, [First|Rest]) },
    words(Words).
words([]) --> [].

run(Class, Codes) --> ( [Code], { code_type(Code, Class) } -> { Codes = [Code|Rest] }, run(Class, Rest) ; { Codes = [] } ).
