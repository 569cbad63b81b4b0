% Runs the queries of random programs on any ISO system, and prints each on a line in a form that is the
% same everywhere. An error's details are left out, since ISO does not say which of several is raised.

query(Name, _) :- skipped(Name), !.
query(Name, Goal) :-
    nl, write(Name), write(' '),
    retractall(answers(_)), assertz(answers(0)),
    catch(( call(Goal), show(Goal), is_last -> true ; true ), Ball, show_ball(Ball)),
    write(end), nl, flush_output.

is_last :- retract(answers(Before)), !, Count is Before + 1, assertz(answers(Count)), Count >= 20.

show_ball(error(Formal, _)) :- !, functor(Formal, Kind, _), ( Kind == occurs_check -> write(cyclic) ; write(error) ).
show_ball(Ball) :- show(raised(Ball)).

% Stands in for catch/3 while looking for the queries that make cyclic terms.
attempt(Goal, Catcher, Recovery) :-
    catch(Goal, Ball, ( Ball \= error(occurs_check(_, _), _), Ball = Catcher -> call(Recovery) ; throw(Ball) )).

ignoring(Goal) :- ( call(Goal) -> true ; true ).

show(Term) :- \+ \+ ( numbervars(Term, 0, _), show_term(Term), write(' ') ).

show_term(Term) :- float(Term), !, format('~10e', [Term]).
show_term(Term) :- atomic(Term), !, write(Term).
show_term(Term) :- Term =.. [Name|Arguments], write(Name), write('('), show_terms(Arguments), write(')').

show_terms([]).
show_terms([Term|Terms]) :- show_term(Term), write(','), show_terms(Terms).
