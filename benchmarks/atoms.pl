% Atoms: joins, searches, splits and reverses five hundred names.

top :- names(500, 0, Total), Total == 35250.

names(0, Total, Total) :- !.
names(N, Total0, Total) :-
    number_codes(N, Digits), atom_codes(Suffix, Digits),
    atom_concat(banana_bandana_, Suffix, Name),
    findall(At, sub_atom(Name, At, _, _, ana), Places), length(Places, Count),
    atom_concat(Stem, Suffix, Name),
    atom_chars(Name, Chars), reverse(Chars, Backwards), atom_chars(Mirrored, Backwards),
    sub_atom(Mirrored, 0, 1, _, Last), char_code(Last, Code),
    atom_length(Stem, Length),
    Total1 is Total0+Count+Code+Length,
    M is N-1,
    names(M, Total1, Total).
