% Prints what a call of a scalar C function costs, with the loop around it, against the aim of 20 ns.

:- load_foreign('libm.so.6').
:- extassert(c(absolute(int, return(int)), abs)).
:- extassert(c(magnitude(double, return(double)), fabs)).
:- extassert(c(scaled(double, int, return(double)), ldexp)).
:- extassert(c(cosine(double, return(double)), cos)).

:- initialization(main, main).

calls(5000000).

main :-
    forall(member(Function, [abs, fabs, ldexp, cos]), report(Function)).

report(Function) :-
    findall(Time, ( between(1, 5, _), nanoseconds(Function, Time) ), Times),
    min_list(Times, Best),
    Ratio is Best / 20,
    format('~w~t~8|~1f ns a call, ~2f of the aim~n', [Function, Best, Ratio]).

nanoseconds(Function, Time) :-
    calls(Calls),
    Start is cputime,
    run(Function, Calls),
    Time is (cputime - Start) * 1.0e9 / Calls.

% Each call takes the result of the one before.
run(abs, Calls) :- integers(Calls, -7, 7).
run(fabs, Calls) :- floats(Calls, -1.5, 1.5).
run(ldexp, Calls) :- mixed(Calls, 1.5, 1.5).
run(cos, Calls) :- cosines(Calls, 0.0, Fixed), abs(Fixed - 0.739085) < 0.000001.

integers(0, X, X) :- !.
integers(N, X, Z) :- absolute(X, Y), M is N - 1, integers(M, Y, Z).

floats(0, X, X) :- !.
floats(N, X, Z) :- magnitude(X, Y), M is N - 1, floats(M, Y, Z).

mixed(0, X, X) :- !.
mixed(N, X, Z) :- scaled(X, 0, Y), M is N - 1, mixed(M, Y, Z).

cosines(0, X, X) :- !.
cosines(N, X, Z) :- cosine(X, Y), M is N - 1, cosines(M, Y, Z).
