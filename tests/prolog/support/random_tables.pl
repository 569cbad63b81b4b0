% Seeded random tabled programs, checked against a naive fixpoint.
%
% A rule is rule(Head, Goals). Its goals are calls, which bind its variables, and then conditions on them.
% The model is the alternating fixpoint, which for a stratified program is the perfect model.

:- module(random_tables, [agrees/2, agrees_on_distances/1, tick/0]).

value(Value) :- random_member(Value, [1, 2, a, f(1.5)]).

argument(Variables, Argument) :-
    ( Variables \== [], maybe(0.85) -> random_member(Argument, Variables) ; value(Argument) ).

literal(Predicates, Variables, Literal) :-
    random_member(_-Name/Arity, Predicates),
    length(Arguments, Arity),
    maplist(argument(Variables), Arguments),
    Literal =.. [Name|Arguments].

% The program

predicates(Predicates) :-
    findall(Stratum-Name/Arity,
            (   member(Stratum-Name, [0-e, 0-f, 1-p, 1-q, 1-r, 2-s, 2-t, 2-u]),
                random_member(Arity, [0, 1, 1, 2, 2, 2])
            ),
            Predicates).

random_rule(Kind, Predicates, Stratum-Own, rule(Head, Goals)) :-
    findall(Level-It, ( member(Level-It, Predicates), ( Kind == looping ; Level =< Stratum ) ), Callable),
    findall(Level-It, ( member(Level-It, Callable), ( Kind == looping ; Level < Stratum ) ), Testable),
    random_member(CallCount, [0, 1, 1, 2, 2, 3]),
    length(Calls, CallCount),
    length(Pool, 3),
    maplist(random_call(Callable, Pool), Calls),
    term_variables(Calls, Bound),
    random_member(TestCount, [0, 0, 1, 2]),
    ( Testable == [] -> Tests = [] ; length(Tests, TestCount) ),
    maplist(random_test(Kind, Callable-Testable, Bound), Tests),
    literal([Stratum-Own], Bound, Head),
    ( atom(Head), maybe -> Last = [!] ; Last = [] ),
    append([Calls, Tests, Last], Goals).

random_call(Predicates, Variables, call(Way, Literal)) :-
    random_member(Way, [direct, direct, direct, nested, caught, interpreted, branch]),
    literal(Predicates, Variables, Literal).

random_test(Kind, Callable-Testable, Bound, Test) :-
    literal(Testable, Bound, Tested),
    literal(Callable, Bound, Called),
    literal(Testable, [_|Bound], Open),
    random_between(0, 2, Count),
    Monotone = [not(Tested), tnot(Tested), once(Called), not(Open)],
    ( Kind == looping -> Tests = Monotone ; Tests = [if(Tested, Called), count(Open, Count)|Monotone] ),
    random_member(Test, Tests).

random_program(Kind, Predicates, Rules) :-
    predicates(Predicates),
    findall(Rule,
            (   member(Predicate, Predicates),
                random_between(1, 6, Count),
                between(1, Count, _),
                random_rule(Kind, Predicates, Predicate, Rule)
            ),
            Rules).

goal(call(direct, Literal), Literal).
goal(call(nested, Literal), nested(Literal)).
goal(call(caught, Literal), catch(Literal, never, fail)).
goal(call(interpreted, Literal), ( Goal = ( Literal, tick ), call(Goal) )).
goal(call(branch, Literal), ( tick, Literal ; Literal )).
goal(not(Literal), \+ Literal).
goal(tnot(Literal), tnot(Literal)).
goal(once(Literal), once(Literal)).
goal(if(Literal, Then), ( Literal -> Then ; true )).
goal(count(Literal, Count), ( findall(x, Literal, Found), length(Found, Count) )).
goal(!, !).

rule_clause(rule(Head, Goals), (Head :- Body)) :-
    once(maplist(goal, Goals, Parts)),
    comma_list(Body, [tick|Parts]).

load(Clauses) :-
    Prelude = [(:- style_check(-singleton)), (tick :- random_tables:tick), (nested(Goal) :- Goal, tick)],
    append(Prelude, Clauses, All),
    with_output_to(string(Text), forall(member(Clause, All), format('~k .~n', [Clause]))),
    setup_call_cleanup(open_string(Text, Stream), load_files(subject:subject, [stream(Stream)]), close(Stream)).

% Throws when the fuse has burnt down.
tick :- flag(fuse, Left, Left-1), ( Left =:= 1 -> throw(burnt) ; true ).

% The model

holds(Facts, _, call(_, Literal)) :- member(Literal, Facts).
holds(Facts, _, once(Literal)) :- memberchk(Literal, Facts).
holds(_, Assumed, not(Literal)) :- \+ memberchk(Literal, Assumed).
holds(_, Assumed, tnot(Literal)) :- \+ memberchk(Literal, Assumed).
holds(Facts, Assumed, if(Literal, Then)) :- ( memberchk(Literal, Assumed) -> memberchk(Then, Facts) ; true ).
holds(_, Assumed, count(Literal, Count)) :- aggregate_all(count, member(Literal, Assumed), Count).
holds(_, _, !).

least_model(Rules, Assumed, Facts, Model) :-
    findall(Head, ( member(rule(Head, Goals), Rules), maplist(holds(Facts, Assumed), Goals) ), Heads),
    sort(Heads, More),
    ( More == Facts -> Model = Facts ; least_model(Rules, Assumed, More, Model) ).

% What is true is in both models, and what is false is in neither.
models(Rules, Assumed, Models) :-
    least_model(Rules, Assumed, [], Next),
    least_model(Rules, Next, [], Again),
    ( Again == Assumed -> Models = [Assumed, Next] ; models(Rules, Again, Models) ).

% The checks

%! agrees(+Kind, +Seed)
%  Random queries of a stratified or looping program have the answers of its model, each once, whatever
%  has been cut, thrown or abolished before. A looping one may raise the error for a negation instead.
agrees(Kind, Seed) :-
    set_random(seed(Seed)),
    random_program(Kind, Predicates, Rules),
    pairs_values(Predicates, Indicators),
    maplist(rule_clause, Rules, Clauses),
    load([(:- table(Indicators))|Clauses]),
    models(Rules, [], Models),
    forall(between(1, 12, _), catch(query_agrees(Predicates, Models), Ball, is_allowed(Kind, Ball))).

is_allowed(Kind, Ball) :-
    ( Kind == looping, Ball = error(permission_error(negate, incomplete_table, _), _) -> true ; throw(Ball) ).

query_agrees(Predicates, Models) :-
    length(Variables, 2),
    literal(Predicates, Variables, Earlier),
    random_between(1, 40, Fuse),
    random_member(Disturbance, [true, true, Earlier, burning(Fuse, subject:Earlier), abolish_all_tables,
                                abolish_table_subgoals(Earlier)]),
    \+ \+ ignore(( Disturbance = burning(_, _) -> call(Disturbance) ; subject:Disturbance )),
    literal(Predicates, Variables, Query),
    findall(Query, ( subject:Query, ( maybe(0.05) -> abolish_all_tables ; true ) ), Answers),
    msort(Answers, Sorted),
    forall(member(Model, Models), findall(Query, member(Query, Model), Sorted)).

burning(Fuse, Goal) :-
    setup_call_cleanup(set_flag(fuse, Fuse), catch(Goal, burnt, true), set_flag(fuse, 0)).

%! agrees_on_distances(+Seed)
%  The least costs in a random graph are those that relaxing every edge again and again gives.
agrees_on_distances(Seed) :-
    set_random(seed(Seed)),
    findall(edge(From, To, Cost),
            ( between(1, 12, _), maplist(random_between(1, 6), [From, To]), random_between(0, 9, Cost) ),
            Edges),
    random_member(Mode, [min, lattice(least/3), po((<)/2)]),
    random_member(First-Second, [path-edge, edge-path, path-path]),
    Step = (path(X, Z, C) :- call(First, X, Y, A), call(Second, Y, Z, B), C is A+B),
    random_permutation([Step, (path(X, Y, C) :- edge(X, Y, C))], Rules),
    append([[(:- table(path(_, _, Mode))), (least(A, B, C) :- C is min(A, B))], Rules, Edges], Clauses),
    load(Clauses),
    relaxed(Edges, [], Paths),
    forall(between(1, 6, _),
           (   maplist(node_or_variable, [Start, End]),
               Query = path(Start, End, _),
               findall(Query, subject:Query, Answers),
               msort(Answers, Sorted),
               findall(Query, member(Query, Paths), Sorted)
           )).

node_or_variable(Node) :- ( maybe -> random_between(1, 6, Node) ; true ).

relaxed(Edges, Paths, Final) :-
    findall(path(X, Z, Least), aggregate(min(Cost), extended(Edges, Paths, X, Z, Cost), Least), Better),
    ( Better == Paths -> Final = Paths ; relaxed(Edges, Better, Final) ).

extended(Edges, _, X, Z, Cost) :- member(edge(X, Z, Cost), Edges).
extended(Edges, Paths, X, Z, Cost) :- member(path(X, Y, A), Paths), member(edge(Y, Z, B), Edges), Cost is A+B.
