% Grammar rules: prints a tree of nested records as text and parses it back.

top :- tree(6, Tree), phrase(shown(Tree), Text), phrase(value(Parsed), Text), !, Parsed == Tree.

tree(0, word(leaf)) :- !.
tree(Depth, list([number(Number), Left, word(between), Right])) :-
    Number is Depth*12345, Less is Depth-1, tree(Less, Left), tree(Less, Right).

shown(word(Atom)) --> { atom_codes(Atom, Codes) }, literal(Codes).
shown(number(Number)) --> { number_codes(Number, Codes) }, literal(Codes).
shown(list([First|Rest])) --> [0'[, 32], shown(First), shown_rest(Rest).

shown_rest([]) --> [32, 0']].
shown_rest([Value|Values]) --> [0',, 32, 32], shown(Value), shown_rest(Values).

literal([]) --> [].
literal([Code|Codes]) --> [Code], literal(Codes).

value(Value) --> spaces, bare(Value), spaces.

bare(list([First|Rest])) --> [0'[], value(First), items(Rest).
bare(number(Number)) --> digit_value(First), decimal(First, Number).
bare(word(Atom)) --> letter(First), letters(Rest), { atom_codes(Atom, [First|Rest]) }.

items([Value|Values]) --> [0',], value(Value), items(Values).
items([]) --> [0']].

decimal(Before, Number) --> digit_value(Digit), !, { After is Before*10+Digit }, decimal(After, Number).
decimal(Number, Number) --> [].

digit_value(Digit) --> [Code], { Code >= 0'0, Code =< 0'9, Digit is Code-0'0 }.

letters([Code|Codes]) --> letter(Code), !, letters(Codes).
letters([]) --> [].

letter(Code) --> [Code], { Code >= 0'a, Code =< 0'z }.

spaces --> [32], !, spaces.
spaces --> [].
