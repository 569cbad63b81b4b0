% Compares lanes/6 with sequential Prolog.

:- use_module(library(lists)).
:- use_module(library(apply)).

% The runs of a query: the preferred layer, the kernel, the demand, and the work between splits.
way(Layer, Kernel, Demand, Turn) :-
    member(Layer, [columns, branches]),
    kernels([Best|Others]),
    (   member(Kernel, [Best|Others]), Demand = all, Turn = 0
    ;   Kernel = Best, member(Demand-Turn, [count-0, first-0, all-1, first-1, count-40])
    ).

expected(Demand, Template-Goal, Expected) :-
    ( Demand == first -> Run = once(Goal) ; Run = Goal ),
    ( Demand == count -> Kept = counted ; Kept = Template ),
    catch(findall(Kept, Run, Answers), _, Answers = raised),
    (   Answers == raised -> Expected = declined
    ;   length(Answers, Count),
        ( Demand == count -> Expected = Count-[] ; Expected = Count-Answers )
    ).

% Outcome is the layer that answered, or declined, or refused.
outcome_of(Name, Query, Expected, way(Layer, Kernel, Demand, Turn), Outcome) :-
    lanes(Layer, Kernel, Demand, Turn, Query, Result),
    (   Result = refused -> Outcome = refused
    ;   Result = _:declined -> Outcome = declined
    ;   Result = Outcome:Found, Found =@= Expected -> true
    ;   complain(Name, way(Layer, Kernel, Demand, Turn), Expected, Result)
    ).

complain(Name, Way, Expected, Result) :-
    Options = [quoted(true), max_depth(30)],
    format(user_error, '~W in ~q~n  expected ~W~n       got ~W~n',
           [Name, Options, Way, Expected, Options, Result, Options]),
    fail.

outcome(Name, Query, Demands, Layer, Outcome) :-
    member(Demand, Demands),
    expected(Demand, Query, Expected),
    way(Layer, Kernel, Demand, Turn),
    outcome_of(Name, Query, Expected, way(Layer, Kernel, Demand, Turn), Outcome).

% Prints the outcome of each run that prefers columns.
check_queries :-
    forall(( query(Name, Template, Goal), outcome(Name, Template-Goal, [all, count, first], Layer, Outcome) ),
           ( Layer == columns -> write(Outcome), nl ; true )).

% The outcomes allowed to a run that prefers a layer. A pair gives one for each layer.
allows(Wanted, _, Wanted).
allows(Wanted, branches, branches) :- atom(Wanted).
allows(Outcome/_, columns, Outcome).
allows(_/Outcome, branches, Outcome).

% Runs each case(Wanted, Demands, Template, Goal).
check_cases :-
    forall(( case(Wanted, Demands, Template, Goal), outcome(Goal, Template-Goal, Demands, Layer, Outcome) ),
           ( allows(Wanted, Layer, Outcome) -> true ; complain(Goal, Layer, Wanted, Outcome) )).
