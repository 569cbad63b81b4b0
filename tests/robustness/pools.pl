% The arguments of probes, as lists of Label-Term. No text in them names a real file, program or host.

:- module(pools, [usual_terms/1, odd_terms/1, huge_terms/1]).

:- use_module(library(assoc)).

usual_terms([ zero-0, one-1, two-2, atom-term, goal-true, nil-[], nil-[], integers-[3, 1, 2], atoms-[a, b],
              variables-[_, _], pairs-[1-a, 1-b], compound-f(_, a), closure-(=(_)), comparison-compare,
              indicator-(term/1), rule-(term(X) :- X = 1), text-'a山 1', string-String, codes-"a b", float-0.5,
              input-Input, output-user_output, array-Array, assoc-Assoc, reference-Reference, module-user,
              domain-'..'(1, 3), matrix-[[1, 2], [_, 3]] ]) :-
    atom_string('é山', String),
    open_string('term(1). "a", {"b": [1]}\n', Input),
    array_new(term, [1, 2], Array),
    list_to_assoc([1-a, 2-b], Assoc),
    assertz(noted(1), Reference).

odd_terms([ minus_one-(-1), big-Big, negative_big-Negative, greatest-Greatest, least-Least, trillion-Trillion,
            nan-NaN, infinity-Infinity, ratio-Half, empty-'', null-'\0\', order-(@<), partial-[a|_],
            improper-[a|b], bad_codes-[0'1, -1], partial_pairs-[_-_, _|_], ring-Ring, pair_ring-PairRing,
            integer_ring-Ones, knot-Knot, knots-[Knot, Other, Knot], sum_knot-Sum, body_knot-Body,
            module_knot-Qualified, rule_knot-(term :- Body), open_module-(_:_), open_indicator-(_/_),
            wide_indicator-(term/Trillion), attributed-Attributed, forged_array-'$array'(term, Ring, a),
            forged_stream-'$stream'(Trillion), forged_reference-Forged, closed-Closed, mark-Mark,
            forged_mark-Near, variable_name-'$VAR'(Big), options-[max_depth(Trillion), type(_), Ring],
            directives-'~*c~*|~*e', operator-(:-), curly-{_}, negation-(\+ 1) ]) :-
    Big is 1 << 70, Negative is -Big, Greatest is max_tagged_integer, Least is min_tagged_integer,
    Trillion is 1 << 40, NaN is nan, Infinity is inf, Half is rdiv(1, 2),
    Ring = [a|Ring], PairRing = [1-a|PairRing], Ones = [1|Ones], Knot = f(Knot, _), Other = g(Knot, Other),
    Sum = Sum + 1, Body = (true, Body), Qualified = user:Qualified,
    put_attr(Attributed, pools, mark),
    assertz(noted(2), Reference), erase(Reference),
    ( Reference =.. [Name, _|Rest] -> Forged =.. [Name, Trillion|Rest] ; Forged = Reference ),
    open_string('', Closed), close(Closed),
    '$mark'(Mark), Near is Mark - 1.

huge_terms([ long_list-Codes, deep_left-Left, deep_right-Right, wide-Wide, long_atom-Atom, shared-Shared,
             huge_integer-Big ]) :-
    Size = 100000,
    findall(0'a, between(1, Size, _), Codes),
    nested(Size, a, Left),
    conjunction(Size, true, Right),
    functor(Wide, f, Size),
    findall('山', between(1, Size, _), Chars), atom_chars(Atom, Chars),
    doubled(100, a, Shared),
    Big is 7 ^ 20000.

nested(0, Term, Term) :- !.
nested(Depth, Inner, Term) :- Less is Depth - 1, nested(Less, Inner - 1, Term).

conjunction(0, Term, Term) :- !.
conjunction(Depth, Inner, Term) :- Less is Depth - 1, conjunction(Less, (true, Inner), Term).

doubled(0, Term, Term) :- !.
doubled(Depth, Inner, Term) :- Less is Depth - 1, doubled(Less, Inner + Inner, Term).

attr_unify_hook(mark, _).
