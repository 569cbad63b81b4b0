% Compiles a comparison of library(clpfd) to plain arithmetic, behind a test that its variables are integers.
% The constraint itself stays, for when they are not.

:- module(clpfd_expansion, []).

:- multifile(system:goal_expansion/2).

comparison(#=(Left, Right), Left, Right, =:=).
comparison(#\=(Left, Right), Left, Right, =\=).
comparison(#<(Left, Right), Left, Right, <).
comparison(#>(Left, Right), Left, Right, >).
comparison(#=<(Left, Right), Left, Right, =<).
comparison(#>=(Left, Right), Left, Right, >=).

expanded(Goal, Expanded) :-
    comparison(Goal, Left, Right, Name),
    '$current_source_module'(Module),
    '$is_defined'(Module:Goal),
    predicate_property(Module:Goal, imported_from(clpfd)),
    acyclic_term(Goal),
    plain(Left, PlainLeft, Conditions, Middle),
    plain(Right, PlainRight, Middle, []),
    (   Name == (=:=), var(PlainLeft)
    ->  assignment(PlainLeft, PlainRight, Conditions, Goal, Expanded)
    ;   Name == (=:=), var(PlainRight)
    ->  assignment(PlainRight, PlainLeft, Conditions, Goal, Expanded)
    ;   Test =.. [Name, PlainLeft, PlainRight],
        guarded(Test, Conditions, Test, Goal, Expanded)
    ).

assignment(Variable, Value, Conditions, Goal, Expanded) :-
    Plain = ( var(Variable) -> Variable is Value ; integer(Variable) -> Variable =:= Value ; Goal ),
    guarded(Value, Conditions, Plain, Goal, Expanded).

% Runs Plain if the variables of Known are integers and the conditions hold, and otherwise Goal.
guarded(Known, Conditions, Plain, Goal, Expanded) :-
    term_variables(Known, Variables),
    foldl(integer_test, Variables, Tests, Conditions),
    (   Tests == [] -> Expanded = Plain ; comma_list(Guard, Tests), Expanded = ( Guard -> Plain ; Goal ) ).

integer_test(Variable, [integer(Variable)|Tail], Tail).

% An expression for is/2 that has the same value where the conditions hold. Anything else fails.
plain(Expression, Plain, Conditions, Tail) :-
    (   ( var(Expression) ; integer(Expression) )
    ->  Plain = Expression, Conditions = Tail
    ;   ( Expression = #(Plain) ; Expression = ?(Plain) )
    ->  ( var(Plain) -> true ; integer(Plain) ), Conditions = Tail
    ;   Expression =.. [Name|Arguments],
        foldl(plain, Arguments, PlainArguments, Conditions, Last),
        Plain =.. [Name|PlainArguments],
        defined_if(Plain, Last, Tail)
    ).

defined_if(_ + _, Tail, Tail).
defined_if(_ - _, Tail, Tail).
defined_if(_ * _, Tail, Tail).
defined_if(- _, Tail, Tail).
defined_if(\ _, Tail, Tail).
defined_if(abs(_), Tail, Tail).
defined_if(min(_, _), Tail, Tail).
defined_if(max(_, _), Tail, Tail).
defined_if(_ /\ _, Tail, Tail).
defined_if(_ \/ _, Tail, Tail).
defined_if(xor(_, _), Tail, Tail).
defined_if(_ << _, Tail, Tail).
defined_if(_ >> _, Tail, Tail).
defined_if(_ // Divisor, Conditions, Tail) :- condition(Divisor =\= 0, Conditions, Tail).
defined_if(_ div Divisor, Conditions, Tail) :- condition(Divisor =\= 0, Conditions, Tail).
defined_if(_ mod Divisor, Conditions, Tail) :- condition(Divisor =\= 0, Conditions, Tail).
defined_if(_ rem Divisor, Conditions, Tail) :- condition(Divisor =\= 0, Conditions, Tail).
defined_if(_ ^ Exponent, Conditions, Tail) :- condition(Exponent >= 0, Conditions, Tail).
defined_if(msb(Value), Conditions, Tail) :- condition(Value > 0, Conditions, Tail).
defined_if(lsb(Value), Conditions, Tail) :- condition(Value > 0, Conditions, Tail).
defined_if(popcount(Value), Conditions, Tail) :- condition(Value >= 0, Conditions, Tail).

condition(Test, Conditions, Tail) :-
    (   arg(1, Test, Operand), integer(Operand) -> call(Test), Conditions = Tail ; Conditions = [Test|Tail] ).

% With a clause for each comparison, the loader can tell which clauses have nothing to expand.
system:goal_expansion(#=(A, B), Goal) :- clpfd_expansion:expanded(#=(A, B), Goal).
system:goal_expansion(#\=(A, B), Goal) :- clpfd_expansion:expanded(#\=(A, B), Goal).
system:goal_expansion(#<(A, B), Goal) :- clpfd_expansion:expanded(#<(A, B), Goal).
system:goal_expansion(#>(A, B), Goal) :- clpfd_expansion:expanded(#>(A, B), Goal).
system:goal_expansion(#=<(A, B), Goal) :- clpfd_expansion:expanded(#=<(A, B), Goal).
system:goal_expansion(#>=(A, B), Goal) :- clpfd_expansion:expanded(#>=(A, B), Goal).
