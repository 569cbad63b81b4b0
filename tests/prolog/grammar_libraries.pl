% library(dcg/basics) and library(dcg/high_order).

:- begin_tests(grammar_libraries).

% Rule takes Text up to Rest; both are atoms.
parse(Rule, Text, Rest) :- atom_codes(Text, Codes), phrase(Rule, Codes, Left), atom_codes(Rest, Left).
generate(Rule, Text) :- phrase(Rule, Codes), !, atom_codes(Text, Codes).

numeral('12x', 12, x).
numeral('-7', -7, '').
numeral('+7.', 7, '.').
numeral('1.5E+2x', 150.0, x).
numeral('-2.5', -2.5, '').
numeral('1e3', 1000.0, '').
numeral('1e', 1, e).
numeral('123456789012345678901234567890', 123456789012345678901234567890, '').

test(number, [forall(numeral(Text, Value, Rest)), N-R == Value-Rest]) :- parse(number(N), Text, R).
test(not_number, [forall(member(T, ['', '-', '.5', x])), fail]) :- parse(number(_), T, _).
test(integer, N-R == -12-'.5') :- parse(integer(N), '-12.5', R).
test(float, F == 2.0) :- parse(float(F), '2', '').
test(digits, all(D-R == ["12"-a])) :- parse(digits(D), '12a', R).
test(hexadecimal, N-W == 255-[10, 1]) :- parse(xinteger(N), fF, ''), parse(xdigits(W), a1z, z).
test(string, all(S == ["a", "a,b"])) :- parse(( string(S), "," ), 'a,b,c', _).
test(string_without, S-R == "ab"-';c') :- parse(string_without(",;", S), 'ab;c', R).
test(remainder, S == "bc") :- parse(( "a", remainder(S) ), abc, '').
test(blanks, R == 'a ') :- parse(blanks, ' \t\n a ', R).
test(whites, R == '\na') :- parse(whites, ' \t\na', R).
test(blanks_to_nl, R == ' a') :- parse(blanks_to_nl, '  \n a', R), parse(blanks_to_nl, ' ', '').
test(nonblanks, S == "a+b") :- parse(nonblanks(S), 'a+b c', ' c').
test(line_ends, all(R == [a, a, ''])) :- member(T, ['\na', '\r\na', '', a]), parse(eol, T, R).
test(eos) :- parse(eos, '', ''), \+ parse(eos, a, _).
test(alpha_to_lower, all(C == "aa")) :- member(T, ['A', a, '1', '_']), parse(alpha_to_lower(C), T, '').
test(symbols) :- parse(( csymf(_), csym(_) ), '_1', ''), \+ parse(csymf(_), '1', _).
test(variable_name, N == '_Ab1') :- parse(prolog_var_name(N), '_Ab1 ', ' '), \+ parse(prolog_var_name(_), a, _).
test(generates, T == 'a-12 1.5 ff') :- generate(( atom(a), integer(-12), " ", float(1.5), " ", xinteger(255) ), T).

test(sequence_longest_first, all(L == ["12", "1", []])) :- parse(sequence(digit, L), '12a', _).
test(separated, all(L-R == [[1,22]-a])) :- parse(sequence(integer, ",", L), '1,22a', R).
test(separated_empty, all(L == [[]])) :- parse(sequence(integer, ",", L), a, a).
test(separator_commits, fail) :- parse(sequence(integer, ",", _), '1,a', _).
test(bracketed, L == [1,2]) :- parse(sequence("[", integer, ( ",", blanks ), "]", L), '[1, 2]', '').
test(sequence_generates, T == '[1,2]') :- generate(sequence("[", integer, ",", "]", [1,2]), T).
test(optional, all(N == [7,0])) :- member(T, ['7', '']), parse(optional(integer(N), { N = 0 }), T, '').
test(foreach, T == '123') :- generate(foreach(between(1, 3, N), integer(N)), T).
test(foreach_separated, T == '1, 2') :- generate(foreach(between(1, 2, N), integer(N), ", "), T).

:- end_tests(grammar_libraries).
