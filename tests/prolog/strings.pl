% Strings, and where the SWI dialect's text, terms and arithmetic differ from ISO's.

:- expects_dialect(swi).

:- begin_tests(strings).

test(conversions, true([A, B, C, D, E, F, G] == ["ab", "ab", [a, b], `12`, '1', "1.5", ab])) :-
    atom_string(ab, A), text_to_string([a, b], B), string_chars("ab", C), string_codes(12, D),
    atom_string(E, "1"), number_string(1.5, F), string_to_atom(`ab`, G).
test(number_string, all(N == [12, -1.5])) :-
    member(S, [" 12 ", "-1.5", "1x", ""]), number_string(N, S).
test(concat, true(A - B == "a1" - "c")) :-
    string_concat(a, 1, A), string_concat("ab", B, abc).
test(divisions, all(A - B == ["" - "a", "a" - ""])) :-
    string_concat(A, B, "a").
test(text_concat, all(X == [ab, "ab", `ab`, [a, b]])) :-
    member(A, [a, "a", `a`, [a]]), text_concat(A, b, X).
test(sub_string, all(S == ["a山", "山b"])) :-
    sub_string("a山b", _, 2, _, S).
test(string_code, all(C == [0'a, 0'山])) :-
    between(0, 3, I), string_code(I, "a山", C).
test(long_wide_string, true(N - C - S == 300 - 0'山 - "é山")) :-
    findall("aé山", between(1, 100, _), Parts), atomic_list_concat(Parts, A), atom_string(A, Long),
    string_length(Long, N), string_code(201, Long, C), sub_string(Long, _, 2, 0, S).
test(case, true(U - L == "AÉ" - "aé")) :-
    string_upper("aé", U), string_lower(U, L).
test(split, [forall(member(split(S, Separators, Pad) = Expected,
        [ split("/a//b", "/", "") = ["", "a", "", "b"], split(" a , b ", ",", " ") = ["a", "b"],
          split("  a   b ", " ", " ") = ["a", "b"], split(" a b ", "", " ") = ["a b"],
          split("", ",", "") = [""], split("山、川", "、", "") = ["山", "川"],
          split("a,  b", " ,", " ") = ["a", "", "b"]
        ])), true(Fields == Expected)]) :-
    split_string(S, Separators, Pad, Fields).
test(atom_predicates_take_any_text, true([A, B, C, D, E, F] == [3, '1a', '2', ['1', '2'], ab, 12])) :-
    atom_length(123, A), atom_concat(1, "a", B), sub_atom(123, 1, 1, _, C), atom_chars(12, D),
    atom_codes(E, [a, b]), number_codes(F, "12").
test(arg_enumerates, all(N - X == [1 - a, 2 - b])) :-
    arg(N, f(a, b), X).
test(arithmetic, [forall(member(E = V,
        [ 4 / 2 = 2, 1 / 2 = 0.5, 10 ** 30 / 10 ** 29 = 10, 2 ** 3 = 8, 2 ** -1 = 0.5, 2 ^ -1 = 0.5,
          round(-2.5) = -3, floor(3) = 3, float_fractional_part(3) = 0, atan2(0, 0) = 0.0, "a" = 97
        ])), true(X == V)]) :-
    X is E.
test(long_string_is_not_a_number, error(type_error(evaluable, "ab"))) :-
    string_concat(a, b, S), _ is S.

:- end_tests(strings).
