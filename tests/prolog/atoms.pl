% Atoms, numbers and lists as text in the ISO dialect, and the classes of characters.

:- begin_tests(atoms).

test(length, all(N == [0, 2, 3])) :-
    member(A, ['', [], 'é山𠮷']), atom_length(A, N).
test(lists, true([Cs, Ks, A, B, T] == [[a, '山'], [97, 23665], '12', '', [b]])) :-
    atom_chars('a山', Cs), atom_codes('a山', Ks), atom_chars(A, ['1', '2']), atom_codes(B, []),
    atom_chars(ab, [a|T]).
test(char_code, true(C - K == '𠮷' - 0)) :-
    char_code(C, 134071), char_code('\0\', K).
test(numbers, true([A, B, Cs] == [255, -1.5, ['1', '.', '0']])) :-
    number_codes(A, " 0xff"), number_chars(B, [-, '1', '.', '5']), number_chars(1.0, Cs),
    number_codes(1, "01").
test(name, all(X == [12, -1.5, a, '', ' 1', '1a'])) :-
    member(Cs, ["12", "-1.5", "a", "", " 1", "1a"]), name(X, Cs).
test(atom_number, all(N == [26, 1, -2.5])) :-
    member(A, ['0x1A', '+1', '-2.5', ' 1', '- 1', a, '']), atom_number(A, N).
test(concat, true([A, B, C] == ['山川', '川', '山'])) :-
    atom_concat('山', '川', A), atom_concat('山', B, A), atom_concat(C, '川', A), \+ atom_concat(x, _, A).
test(divisions, all(A - B == ['' - 'a山', a - '山', 'a山' - ''])) :-
    atom_concat(A, B, 'a山').
test(equal_halves, all(A == [ab])) :-
    atom_concat(A, A, abab).
test(every_part, all(S == ['', a, 'a山', '', '山', ''])) :-
    sub_atom('a山', _, _, _, S).
test(occurrences_overlap, all(B - A == [1 - 2, 2 - 1])) :-
    sub_atom('山ééé川', B, _, A, 'éé').
test(empty_occurrences, all(B == [0, 1, 2])) :-
    sub_atom('a山', B, _, _, '').
test(every_mode_agrees_with_enumeration, [forall(member(Atom, ['', 'a山a']))]) :-
    findall([B, L, A, S], sub_atom(Atom, B, L, A, S), All),
    forall(( member(B, [_, 0, 1, 4]), member(L, [_, 0, 1]), member(A, [_, 0, 2]), member(S, [_, a, '']) ),
           ( findall([B, L, A, S], sub_atom(Atom, B, L, A, S), Found),
             findall([B, L, A, S], member([B, L, A, S], All), Found) )).
test(last_answers_are_deterministic, [forall(member(G,
        [ sub_atom(abc, _, _, _, b), (sub_atom(abc, B, 1, _, _), B == 2), (atom_concat(_, E, ab), E == ''),
          char_type(_, digit(3))
        ])), true(Done == true)]) :-
    call_cleanup(G, Done = true).
test(long_wide_atom, true(S - N == '山é' - 300)) :-
    findall('aé山', between(1, 100, _), Parts), atomic_list_concat(Parts, A), atom_length(A, N),
    sub_atom(A, 200, 1, _, X), sub_atom(A, _, 1, 1, Y), atom_concat(X, Y, S).
test(join, true(A - B == 'a12.5' - 'a, 1')) :-
    atomic_list_concat([a, 1, 2.5], A), atomic_list_concat([a, 1], ', ', B).
test(split, all(L == [[a, '1', ''], ['']])) :-
    member(A, ['a--1--', '']), atomic_list_concat(L, --, A).
test(case, true(U - L == 'STRAßE É' - 'àb')) :-
    upcase_atom('straße é', U), downcase_atom('ÀB', L), sub_atom_icasechk('xABC', 2, bc).
test(normalize_space, true(A - Cs == 'a b' - "c")) :-
    normalize_space(atom(A), ' a \n\t b '), normalize_space(codes(Cs), " c").
test(normalize_space_to_a_stream, true(A == 'a b')) :-
    with_output_to(atom(A), (current_output(S), normalize_space(S, ' a  b'))).
test(classes, [forall(member(C - Class,
        [ '山' - alpha, '_' - csymf, '1' - alnum, '\t' - white, '\x3000\' - space, (!) - punct, f - xdigit(15),
          'É' - upper('é'), a - lower('A'), a - to_lower('A'), '山' - width(2), '山' - prolog_atom_start,
          0'7 - digit(7), -1 - end_of_file
        ]))]) :-
    char_type(C, Class).
test(outside_classes, [forall(member(C - Class, [a - digit(_), a - upper(_), '1' - alpha, -1 - space])), fail]) :-
    code_type(C, Class).
test(members, all(K == [0'A, 0'a])) :-
    code_type(K, xdigit(10)).
test(partners, true(U - L == 'A' - 0'a)) :-
    char_type(U, upper(a)), code_type(0'A, upper(L)).
test(classes_of_a_character, all(W == [5])) :-
    char_type('5', Class), Class = digit(W).
test(errors, [forall(member(G - Error,
        [ atom_length(_, _) - instantiation_error, atom_length(1, _) - type_error(atom, 1),
          atom_length(a, b) - type_error(integer, b), atom_length(a, -1) - domain_error(not_less_than_zero, -1),
          atom_chars(_, [a|_]) - instantiation_error, atom_chars(_, [a, 1]) - type_error(character, 1),
          atom_chars(_, a) - type_error(list, a), atom_codes(_, [a]) - type_error(integer, a),
          atom_codes(_, [0xd800]) - representation_error(character_code),
          char_code(ab, _) - type_error(character, ab), char_code(_, -1) - representation_error(character_code),
          number_codes(_, "1 ") - syntax_error(_), number_codes(a, _) - type_error(number, a),
          atom_concat(a, _, _) - instantiation_error, atom_concat(f(a), b, _) - type_error(atom, f(a)),
          sub_atom(a, b, _, _, _) - type_error(integer, b), sub_atom(a, _, _, _, 1) - type_error(atom, 1),
          atomic_list_concat([a, _], _) - instantiation_error,
          atomic_list_concat([f(a)], _) - type_error(atomic, f(a)),
          atomic_list_concat(_, '', a) - domain_error(non_empty_atom, ''),
          char_type(a, no) - domain_error(char_type, no), char_type(_, _) - instantiation_error
        ])), error(Error)]) :-
    call(G).
test(string_predicates_take_code_lists, true(N - As == 0 - [a, b])) :-
    string_length("", N), split_string("a b", " ", "", Ss), maplist(atom_string, As, Ss).

:- end_tests(atoms).
