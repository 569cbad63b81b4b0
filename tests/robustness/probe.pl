% Calls each subject/2 with awkward arguments. Its name goes to the output first, to show where a crash
% happened, and anything thrown that is not an error term goes to the error output.

:- use_module(pools).

probe(Kind) :-
    pools(Kind, Pools),
    forall(( subject(Codes, Arity), atom_codes(Name, Codes) ),
           ( format('~a/~d~n', [Name, Arity]),
             flush_output,
             length(Arguments, Arity),
             forall(goal(Kind, Pools, Name, Arguments, Goal), survives(Goal, Name/Arity)) )).

survives(Goal, Subject) :-
    catch(first_answers(Goal), Ball, expect_error(Ball, Subject)).

% Goes past the first answer, so that retries are exercised too.
first_answers(Goal) :-
    flag(answers, _, 0),
    (   call(Goal), flag(answers, Count, Count + 1), Count >= 2 -> true ; true ).

expect_error(Ball, Subject) :-
    (   Ball = error(Formal, _), nonvar(Formal), Formal \== system_error -> true
    ;   format(user_error, '~q threw ~W~n', [Subject, Ball, [quoted(true), max_depth(6)]])
    ).

% Every combination, from a smaller pool when there are many arguments.
goal(odd_arguments, Few - Many, Name, Arguments, Goal) :-
    (   Arguments = [_, _, _, _|_] -> Pool = Few ; Pool = Many ),
    each_from(Arguments, Pool),
    Goal =.. [Name|Arguments].
% One huge argument among ordinary ones, or huge ones throughout.
goal(huge_arguments, Huge, Name, Arguments, Goal) :-
    member(Term, Huge),
    (   select(Term, Arguments, Others), member(Other, [unbound, 1]),
        (   Other == unbound -> true ; each_from(Others, [Other]) )
    ;   each_from(Arguments, [Term])
    ),
    Goal =.. [Name|Arguments].
goal(extreme_numbers, Numbers, Name, Arguments, _ is Expression) :-
    each_from(Arguments, Numbers),
    Expression =.. [Name|Arguments].

each_from([], _).
each_from([Argument|Arguments], Pool) :-
    member(Argument, Pool),
    each_from(Arguments, Pool).

pools(odd_arguments, Few - Many) :-
    Big is 1 << 70, Negative is -Big, Greatest is max_tagged_integer, NaN is nan, Half is rdiv(1, 2),
    atom_string('é山', String), Ring = [a|Ring], Knot = f(Knot, _), Other = g(Knot, Other),
    put_attr(Attributed, user, mark), array_new(term, [1, 2], Array),
    Few = [_, _, 0, 1, Big, 'a山', String, [], term],
    append(Few,
           [ -1, Negative, Greatest, NaN, Half, '', Ring, (@<), [a|_], [a|b], [_], [0'1, -1], [1-a, 1-b], Knot,
             [Knot, Other, Knot], digit(_), Attributed, Array, '$array'(term, Ring, a)
           ], Many).
pools(huge_arguments, [Ring|Huge]) :-
    Ring = [a|Ring],
    huge_terms(Pairs),
    pairs_values(Pairs, Huge).
pools(extreme_numbers, Numbers) :-
    findall(Number,
            ( member(Magnitude, [ 0, 1, 2, 64, 1 << 60, (1 << 63) - 1, 1 << 63, 1 << 64, 3 ^ 1000, 0.0, 0.5,
                                  4.9e-324, 1.0e308, inf, nan, rdiv(1, 3), rdiv(3 ^ 1000, 2), rdiv(1, 3 ^ 1000)
                                ]),
              ( Number is Magnitude ; Number is -Magnitude )
            ), Numbers).

attr_unify_hook(mark, _).
