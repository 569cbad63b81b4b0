% Sorting by leaves must give what comparing whole keys gives, on random lists of every shape.

:- expects_dialect(swi).
:- begin_tests(sorting).

% A shape is a term whose leaves say what to put there.
shape(Depth, Shape) :-
    (   Depth > 0, maybe(0.6)
    ->  Deeper is Depth - 1,
        random_member(Name/Arity, [(-)/2, f/1, f/3, '.'/2, '.'/2]),
        length(Parts, Arity),
        maplist(shape(Deeper), Parts),
        Shape = node(Name, Parts)
    ;   random_member(Shape, [bit, bit, integer, float, atom, string, long_text, anything])
    ).

% One subterm in about Rarity has another shape.
term_of(Rarity, _, Term) :- random(Rarity) =:= 0, !, shape(1, Other), term_of(1000, Other, Term).
term_of(Rarity, node(Name, Parts), Term) :- !, maplist(term_of(Rarity), Parts, Terms), Term =.. [Name|Terms].
term_of(_, Kind, Term) :- leaf(Kind, Term).

leaf(bit, X) :- X is random(2).
leaf(integer, X) :- random_member(E, [-3, 0, 2, min_tagged_integer, max_tagged_integer, random(99) - 50]), X is E.
leaf(float, X) :- random_member(E, [-0.0, 0.0, inf, -inf, 1.5, -1.5, 5.0e-324, random_float - 0.5]), X is E.
leaf(atom, X) :- text(Codes), atom_codes(X, Codes).
leaf(string, X) :- text(Codes), string_codes(X, Codes).
leaf(long_text, X) :- random_member(Length, [7, 8, 150]), text(Codes), format(atom(X), '~*c~s', [Length, 0'a, Codes]).
leaf(anything, X) :- Big is 1 << 70, Nan is nan, random_member(X, [1, 1.0, Big, 1r3, Nan, a, "a", [], f(1)]).

text(Codes) :- Length is random(5), length(Codes, Length), maplist([C]>>random_member(C, [0, 0'a, 0xe9, 0x8ad6]), Codes).

% Each pair is a key and its first position.
random_pairs(Seed, Pairs) :-
    set_random(seed(Seed)),
    random_member(Depth, [0, 1, 2, 4]), random_member(Rarity, [20, 500, 1000000]), random_member(Length, [9, 10, 40, 400]),
    shape(Depth, Shape),
    findall(Key-At, ( between(1, Length, At), term_of(Rarity, Shape, Key) ), Pairs).

by_key(Direction, Ties, Order, A-I, B-J) :-
    (   A == B -> ( Ties == keep -> compare(Order, I, J) ; Order = (=) )
    ;   Direction == up -> compare(Order, A, B)
    ;   compare(Order, B, A)
    ).

test(as_by_comparing, forall(between(1, 600, Seed))) :-
    random_pairs(Seed, Pairs),
    forall(member(Order-Direction-Ties, [(@=<)-up-keep, (@>=)-down-keep, (@<)-up-drop, (@>)-down-drop]),
           ( sort(1, Order, Pairs, Sorted), predsort(by_key(Direction, Ties), Pairs, Expected), Sorted == Expected )),
    keysort(Pairs, ByKey), msort(Pairs, Whole), ByKey == Whole.

test(cyclic_keys, Length == 50) :-
    findall(At, between(1, 50, At), Places),
    maplist([At, Key]>>( Value is At * 7 mod 5, Key = f(Key, Value) ), Places, Keys),
    msort(Keys, Sorted), length(Sorted, Length).

:- end_tests(sorting).
