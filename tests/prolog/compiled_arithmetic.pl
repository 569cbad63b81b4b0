% An expression that is compiled for one kind of operand must give, for every kind, what its term does.

:- use_module(support/swi_module).

:- begin_tests(compiled_arithmetic).

shape(A, _, Shape) :-
    member(Name, [sign, sin, exp, log, acosh, truncate, round, integer, msb, float_fractional_part]),
    Inner =.. [Name, A],
    member(Shape, [Inner, 1 / (Inner * 2)]).
shape(A, B, Shape) :-
    member(Name, [/, **, ^, min, gcd, atan2]),
    Inner =.. [Name, A, B],
    member(Shape, [Inner, Inner + 1]).
shape(A, B, Shape) :-
    member(Name, [<<, >>, /\, //, mod]),
    member(Wide, [A * A * A + 5, 5 - A * A * A]),
    Shape =.. [Name, Wide, B].
shape(A, B, (A * B + 1) mod 1000000007).
shape(A, B, floor(A * pi) mod 7 + max(B, 1.0)).
shape(A, B, atan(A * A * B)).
shape(A, B, max(0, A) - min(B, inf) * max(-inf, B)).
shape(A, B, (A - 1 rdiv 7) / (2 - B rdiv 5) - (B - A)).
shape(A, B, powm(A, 5, B) + powm(7, B, A * A + 1) + powm(A ^ 3, A ^ 2, 11)).

operand(Operand) :-
    member(Term, [0, 2, -3, 2^60 - 1, 2^64 + 1, 0.0, -2.5, 1.0e308, inf, 1 rdiv 3]), Operand is Term.
operand(1 + 1).

outcome(Goal, Value, Outcome) :- catch(( Goal -> Outcome = Value ; Outcome = false ), error(Outcome, _), true).

% Each shape has predicates of its own, and so a profile of its own.
differs(Module, Warm, Shape-A-B) :-
    shape(A, B, Shape),
    gensym(value_, Name), Value =.. [Name, A, B, Compiled], IsLarge =.. [Name, A, B],
    assertz(Module:( Value :- Compiled is Shape )),
    assertz(Module:( IsLarge :- Shape > 1 )),
    forall(( between(1, 45, _), A-B = Warm ), outcome(( Module:Value, Module:IsLarge ), _, _)),
    operand(A), operand(B),
    \+ (
        outcome(Module:Value, Compiled, Outcome),
        outcome(call(Module:(is), Evaluated, Shape), Evaluated, Same), Outcome == Same,
        outcome(Module:IsLarge, true, Truth), outcome(call(Module:(>), Shape, 1), true, Truth)
    ).

test(dialects_differ, Iso-Swi == 2.0-2) :- user:(Iso is 4 / 2), swi_module:(Swi is 4 / 2).
test(agrees, [forall(( member(Module, [user, swi_module]), member(Warm, [3-2, 1.5-2.5, 1.5-2]) )), Differences == []]) :-
    findall(Difference, differs(Module, Warm, Difference), Differences).

:- end_tests(compiled_arithmetic).
