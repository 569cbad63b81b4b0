% Counts, sums, extremes and collections over the solutions of a goal.

:- module(aggregate,
          [aggregate/3, aggregate/4, aggregate_all/3, aggregate_all/4, foreach/2, free_variables/4]).

:- meta_predicate(aggregate(?, ^, -)).
:- meta_predicate(aggregate(?, ?, ^, -)).
:- meta_predicate(aggregate_all(?, ^, -)).
:- meta_predicate(aggregate_all(?, ?, ^, -)).
:- meta_predicate(foreach(0, 0)).

%! aggregate_all(+Template, :Goal, -Result)
%  Result is the count, sum(X), max(X), min(X), max(X, W), min(X, W), bag(X) or set(X) of Goal.
aggregate_all(Template, Quantified, Result) :-
    item(Template, Item),
    unquantified(Quantified, aggregate_all/3, Goal),
    (   start(Template, Start)
    ->  running_total(Template, Goal, Start, Total),
        Total \== none,
        Result = Total
    ;   findall(Item, Goal, Items),
        summary(Template, Items, Result)
    ).

%! aggregate_all(+Template, ?Discriminator, :Goal, -Result)
%  As aggregate_all/3, but solutions that agree in Template and Discriminator count once.
aggregate_all(Template, Discriminator, Quantified, Result) :-
    item(Template, Item),
    unquantified(Quantified, aggregate_all/4, Goal),
    findall(Discriminator-Item, Goal, Pairs),
    sort(Pairs, Distinct),
    pairs_values(Distinct, Items),
    summary(Template, Items, Result).

%! aggregate(+Template, :Goal, -Result)
%  As aggregate_all/3, but once for each binding of Goal's free variables, like bagof/3.
aggregate(Template, Goal, Result) :-
    item(Template, Item),
    bagof(Item, Goal, Items),
    summary(Template, Items, Result).

%! aggregate(+Template, ?Discriminator, :Goal, -Result)
%  As aggregate/3, but solutions that agree in Template and Discriminator count once.
aggregate(Template, Discriminator, Goal, Result) :-
    item(Template, Item),
    setof(Discriminator-Item, Goal, Pairs),
    pairs_values(Pairs, Items),
    summary(Template, Items, Result).

unquantified(Quantified, Caller, Goal) :-
    '$bag_goal'(Quantified, user, Goal, _, Caller).

% Item is what Template needs of each solution.
item(Template, Item) :-
    (   var(Template) -> instantiation_error(Template)
    ;   simple_item(Template, Simple) -> Item = Simple
    ;   compound(Template) -> Template =.. [_|Parts], maplist(item, Parts, Item)
    ;   domain_error(aggregate_template, Template)
    ).

simple_item(count, 1).
simple_item(sum(Value), Value).
simple_item(max(Value), Value).
simple_item(min(Value), Value).
simple_item(max(Value, Witness), Value-Witness).
simple_item(min(Value, Witness), Value-Witness).
simple_item(bag(Value), Value).
simple_item(set(Value), Value).

% The templates that need only a running total, and its value before any solution.
start(count, 0).
start(sum(_), 0).
start(max(_), none).
start(min(_), none).
start(max(_, _), none).
start(min(_, _), none).

running_total(Template, Goal, Start, Total) :-
    simple_item(Template, Item),
    functor(State, total, 1),
    nb_setarg(1, State, Start),
    (   call(Goal),
        arg(1, State, Before),
        improve(Template, Item, Before, After),
        nb_setarg(1, State, After),
        fail
    ;   arg(1, State, Total)
    ).

% Fails if the item leaves an extreme as it was.
improve(count, _, Before, After) :-
    After is Before+1.
improve(sum(_), Value, Before, After) :-
    After is Before+Value.
improve(max(_), Value, Before, After) :-
    (   Before == none -> After is Value ; After is max(Before, Value) ).
improve(min(_), Value, Before, After) :-
    (   Before == none -> After is Value ; After is min(Before, Value) ).
improve(max(_, _), Value-Witness, Before, max(Number, Witness)) :-
    Number is Value,
    (   Before = max(Best, _) -> Number > Best ; true ).
improve(min(_, _), Value-Witness, Before, min(Number, Witness)) :-
    Number is Value,
    (   Before = min(Best, _) -> Number < Best ; true ).

summary(Template, Items, Result) :-
    (   start(Template, Start)
    ->  total(Items, Template, Start, Total),
        Total \== none,
        Result = Total
    ;   Template = bag(_)
    ->  Result = Items
    ;   Template = set(_)
    ->  sort(Items, Result)
    ;   Template =.. [Name|Parts],
        column_summaries(Parts, Items, Results),
        Result =.. [Name|Results]
    ).

total([], _, Total, Total).
total([Item|Items], Template, Before, Total) :-
    (   improve(Template, Item, Before, Better) -> After = Better ; After = Before ),
    total(Items, Template, After, Total).

column_summaries([], _, []).
column_summaries([Template|Templates], Rows, [Result|Results]) :-
    first_column(Rows, Column, Others),
    summary(Template, Column, Result),
    column_summaries(Templates, Others, Results).

first_column([], [], []).
first_column([[Item|Row]|Rows], [Item|Column], [Row|Others]) :-
    first_column(Rows, Column, Others).

%! foreach(:Generator, :Goal)
%  Calls the conjunction of Goal for each solution of Generator; unlike forall/2, it keeps bindings.
foreach(Generator, Goal) :-
    instances(Generator, Goal, Goals),
    maplist(call, Goals).

% Instances has Term for each solution, and shares with it the variables that Generator lacks.
:- meta_predicate(instances(0, ?, -)).
instances(Generator, Term, Instances) :-
    term_variables(Generator, Local),
    term_variables(Local-Term, All),
    append(Local, Shared, All),
    findall(Local, Generator, Solutions),
    maplist(instance(Local-Shared-Term, Shared), Solutions, Instances).

instance(Pattern, Shared, Solution, Instance) :-
    copy_term_nat(Pattern, Solution-Shared-Instance).

%! free_variables(+Goal, +Template, +Known, -Variables)
%  Variables adds to Known the variables of Goal that are not in Template or quantified.
free_variables(Goal, Template, Known, Variables) :-
    (   var(Goal)
    ->  (   contains_var(Goal, Template-Known) -> Variables = Known ; Variables = [Goal|Known] )
    ;   Goal = (\+ _)
    ->  Variables = Known
    ;   scope(Goal, Local, Inner)
    ->  free_variables(Inner, Local-Template, Known, Variables)
    ;   Goal =.. [_|Arguments],
        foldl(free_in_argument(Template), Arguments, Known, Variables)
    ).

scope(Local^Goal, Local, Goal).
scope(bagof(Local, Goal, Bag), Local, Goal-Bag).
scope(setof(Local, Goal, Set), Local, Goal-Set).

free_in_argument(Template, Argument, Known, Variables) :-
    free_variables(Argument, Template, Known, Variables).
