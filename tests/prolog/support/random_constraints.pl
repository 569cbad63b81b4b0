% Seeded random constraint problems, each solved by library(clpfd) in a random way and by brute force.

:- module(random_constraints, [disagreement/2]).

:- use_module(library(clpfd)).

%! disagreement(+Seed, -Report)
%  The solver and brute force differ on the problem for this seed.
disagreement(Seed, report(Way, Domains, Constraints, found(Found), expected(Expected))) :-
    set_random(seed(Seed)),
    once(problem(Variables, Domains, Constraints)),
    once(way(Variables, Way)),
    findall(Variables, ( maplist(member, Variables, Domains), maplist(holds, Constraints) ), Expected),
    catch(findall(Values, solution(Way, Variables, Domains, Constraints, Values), Found), Error, Found = Error),
    \+ ( is_list(Found), msort(Found, Expected), is_ordered(Way, Found) ).

% The ways to solve.

way(Variables, way(Posting, Transfer, Search)) :-
    random_member(Posting, [domains_first, domains_first, domains_last, frozen]),
    random_member(Transfer, [none, none, copy, residue]),
    random_member(Selection, [leftmost, ff, ffc, min, max]),
    random_member(Order, [up, down]),
    random_member(Branching, [step, enum, bisect]),
    length(Variables, Count),
    random_between(1, Count, Position),
    random_member(Search, [ label, labeling([Selection, Order, Branching]), labeling([Selection, Order, Branching]),
                            greatest(Position), unify_each, unify_all
                          ]).

solution(way(Posting, Transfer, Search), Variables, Domains, Constraints, Values) :-
    post(Posting, Variables, Domains, Constraints),
    transfer(Transfer, Variables, Values),
    search(Search, Values, Domains).

post(domains_first, Variables, Domains, Constraints) :-
    maplist(among, Variables, Domains),
    maplist(call, Constraints).
post(domains_last, Variables, Domains, Constraints) :-
    maplist(call, Constraints),
    maplist(among, Variables, Domains).
post(frozen, Variables, Domains, Constraints) :-
    maplist(freeze_check, Variables),
    post(domains_first, Variables, Domains, Constraints).

freeze_check(Variable) :- freeze(Variable, integer(Variable)).

among(Variable, Values) :-
    list_to_fdset(Values, Set),
    Variable in_set Set.

transfer(none, Variables, Variables).
transfer(copy, Variables, Copies) :- findall(Variables, true, [Copies]).
transfer(residue, Variables, Copies) :- copy_term(Variables, Copies, Goals), maplist(call, Goals).

search(label, Variables, _) :- label(Variables).
search(labeling(Options), Variables, _) :- labeling(Options, Variables).
search(greatest(Position), Variables, _) :- nth1(Position, Variables, Best), labeling([max(Best)], Variables).
search(unify_each, Variables, Domains) :- maplist(member, Variables, Domains).
search(unify_all, Variables, Domains) :- maplist(member, Values, Domains), Variables = Values.

is_ordered(way(_, _, Search), Solutions) :-
    (   Search == label -> msort(Solutions, Solutions)
    ;   Search = greatest(Position) -> maplist(nth1(Position), Solutions, Bests), sort(0, @>=, Bests, Bests)
    ;   true
    ).

% The problems. A scale puts the values where the solver changes its representation.

problem(Variables, Domains, Constraints) :-
    random_between(2, 4, Count),
    length(Variables, Count),
    random_member(Offset-Stride,
                  [ 0-1, 0-1, 0-1, 0-1, 2-1, 3-1, 0-10, 0-29, 0-100000, (1 << 31)-1, ((1 << 60) - 1)-1,
                    (-(1 << 60))-1, ((1 << 63) - 1)-1, 0-(1 << 59), (10 ^ 25)-1, 0-(10 ^ 20)
                  ]),
    Context = context(Variables, Offset, Stride),
    length(Domains, Count),
    maplist(domain(Context), Domains),
    random_between(1, 3, Size),
    length(Constraints, Size),
    maplist(constraint(Context), Constraints).

domain(Context, Values) :-
    random_between(1, 7, Size),
    length(Drawn, Size),
    maplist(value(Context), Drawn),
    sort(Drawn, Values).

value(context(_, Offset, Stride), Value) :- random_between(-3, 3, Step), Value is Offset + Step * Stride.

variable(context(Variables, _, _), Variable) :- random_member(Variable, Variables).

operand(Context, Operand) :-
    (   maybe(0.8) -> variable(Context, Operand)
    ;   maybe -> value(Context, Operand)
    ;   random_between(-3, 4, Operand)
    ).

some(Goal, Least, Most, Items) :-
    random_between(Least, Most, Count),
    length(Items, Count),
    maplist(Goal, Items).

expression(Context, Depth, Expression) :-
    (   ( Depth =:= 0 ; maybe(0.3) )
    ->  operand(Context, Expression)
    ;   Less is Depth - 1,
        expression(Context, Less, X),
        expression(Context, Less, Y),
        random_between(-3, 5, Small),
        (   Context = context(_, Offset, 1), abs(Offset) < 9 -> operand(Context, Count) ; Count = Small ),
        random_member(Expression,
                      [ X + Y, X + Y, X - Y, X - Y, X + Small, Small * X, X * Y, X * Y, -X, abs(X), min(X, Y),
                        max(X, Y), X // Y, X div Y, X mod Y, X rem Y, X rdiv Y, X ^ Count, X ^ Small, X << Count,
                        X >> Count, X /\ Y, X \/ Y, xor(X, Y), \ X, msb(X), lsb(X), popcount(X)
                      ])
    ).

relation(Relation) :- random_member(Relation, [#=, #=, #\=, #<, #>, #=<, #>=]).

formula(Context, Depth, Formula) :-
    (   Depth > 0, maybe(0.7)
    ->  Less is Depth - 1,
        formula(Context, Less, P),
        formula(Context, Less, Q),
        random_member(Formula, [P #/\ Q, P #\/ Q, P #\ Q, P #==> Q, P #<== Q, P #<==> Q, #\ P])
    ;   maybe(0.15)
    ->  operand(Context, X),
        maplist(value(Context), [Low, High, Single]),
        Formula = (X in Low..High \/ Single)
    ;   maybe(0.05)
    ->  global(tuples_in, Context, Formula)
    ;   random_between(0, 2, Size),
        maplist(expression(Context, Size), [Left, Right]),
        relation(Relation),
        Formula =.. [Relation, Left, Right]
    ).

constraint(Context, Constraint) :-
    (   maybe(0.4) -> formula(Context, 0, Constraint)
    ;   maybe(0.4) -> formula(Context, 2, Constraint)
    ;   random_member(Name,
                      [ alias, alias, truth, offset, distance, all_different, all_distinct, scalar_product, element,
                        tuples_in, global_cardinality, circuit, cumulative, lex_chain, serialized, zcompare
                      ]),
        global(Name, Context, Constraint)
    ).

global(alias, Context, X = Y) :- maplist(variable(Context), [X, Y]).
global(truth, Context, #(Truth) #<==> Formula) :- variable(Context, Truth), formula(Context, 1, Formula).
global(offset, Context, X #\= Y + Gap #/\ X + Other #\= Y) :-
    maplist(variable(Context), [X, Y]),
    maplist(gap(Context), [Gap, Other]).
global(distance, Context, abs(X - Y) #\= Gap) :- maplist(operand(Context), [X, Y]), gap(Context, Gap).
global(all_different, Context, all_different(Items)) :- mostly_distinct(Context, Items).
global(all_distinct, Context, all_distinct(Items)) :- mostly_distinct(Context, Items).
global(scalar_product, Context, scalar_product(Coefficients, Items, Relation, Total)) :-
    some(operand(Context), 0, 5, Items),
    same_length(Items, Coefficients),
    maplist(random_between(-4, 4), Coefficients),
    relation(Relation),
    operand(Context, Total).
global(element, Context, element(Index, Items, Value)) :-
    maplist(operand(Context), [Index, Value]),
    (   maybe -> some(operand(Context), 1, 4, Items) ; some(value(Context), 1, 4, Items) ).
global(tuples_in, Context, tuples_in([Tuple], Rows)) :-
    some(operand(Context), 1, 3, Tuple),
    length(Tuple, Width),
    some(some(value(Context), Width, Width), 0, 12, Rows).
global(global_cardinality, Context, global_cardinality(Items, Pairs)) :-
    mostly_distinct(Context, Items),
    some(value(Context), 3, 9, Drawn),
    list_to_set(Drawn, Keys),
    maplist(counted(Context), Keys, Pairs).
global(circuit, context(Variables, _, _), circuit(Successors)) :- random_permutation(Variables, Successors).
global(cumulative, Context, cumulative(Tasks, [limit(Limit)])) :-
    some(task(Context), 1, 4, Tasks),
    random_between(1, 4, Limit).
global(lex_chain, Context, lex_chain(Lists)) :-
    random_between(1, 3, Width),
    some(some(operand(Context), Width, Width), 2, 3, Lists).
global(serialized, Context, serialized(Starts, Durations)) :-
    mostly_distinct(Context, Starts),
    same_length(Starts, Durations),
    maplist(random_between(0, 3), Durations).
global(zcompare, Context, (zcompare(Order, X, Y), Order = Wanted)) :-
    maplist(operand(Context), [X, Y]),
    random_member(Wanted, [<, =, >]).

gap(context(_, _, Stride), Gap) :- random_between(-2, 3, Steps), Gap is Steps * Stride.

mostly_distinct(Context, Items) :-
    Context = context(Variables, _, _),
    (   maybe(0.8) -> random_permutation(Variables, Items) ; some(operand(Context), 0, 4, Items) ).

counted(Context, Key, Key-Count) :-
    (   maybe(0.6) -> true ; maybe(0.3) -> variable(Context, Count) ; random_between(0, 2, Count) ).

task(Context, task(Start, Duration, _, Use, _)) :-
    operand(Context, Start),
    maplist(quantity(Context), [Duration, Use]).

quantity(Context, Quantity) :- ( maybe(0.15) -> variable(Context, Quantity) ; random_between(1, 3, Quantity) ).

% Brute force: the meaning of each constraint on known integers.

holds(Constraint) :- \+ \+ meaning(Constraint).

meaning(#(1)).
meaning(P #/\ Q) :- holds(P), holds(Q).
meaning(P #\/ Q) :- ( holds(P) ; holds(Q) ).
meaning(P #\ Q) :- \+ holds(P #<==> Q).
meaning(P #==> Q) :- ( holds(P) -> holds(Q) ; true ).
meaning(P #<== Q) :- holds(Q #==> P).
meaning(P #<==> Q) :- ( P = #(Bit) -> memberchk(Bit, [0, 1]) ; true ), ( holds(P) -> holds(Q) ; \+ holds(Q) ).
meaning(#\ P) :- \+ holds(P).
meaning(X in Low..High \/ Single) :- ( between(Low, High, X) ; X =:= Single ).
meaning(X #= Y) :- order(X, Y, =).
meaning(X #\= Y) :- order(X, Y, Order), Order \== (=).
meaning(X #< Y) :- order(X, Y, <).
meaning(X #> Y) :- order(X, Y, >).
meaning(X #=< Y) :- order(X, Y, Order), Order \== (>).
meaning(X #>= Y) :- order(X, Y, Order), Order \== (<).
meaning(X = X).
meaning((zcompare(_, X, Y), _ = Order)) :- order(X, Y, Order).
meaning(all_different(Items)) :- is_set(Items).
meaning(all_distinct(Items)) :- is_set(Items).
meaning(scalar_product(Coefficients, Items, Relation, Total)) :-
    foldl(add_product, Coefficients, Items, 0, Sum),
    Comparison =.. [Relation, Sum, Total],
    holds(Comparison).
meaning(element(Index, Items, Value)) :- nth1(Position, Items, Value), Position =:= Index.
meaning(tuples_in([Tuple], Rows)) :- memberchk(Tuple, Rows).
meaning(global_cardinality(Items, Pairs)) :-
    forall(member(Item, Items), memberchk(Item-_, Pairs)),
    forall(member(Key-Count, Pairs), aggregate_all(count, member(Key, Items), Count)).
meaning(circuit(Successors)) :-
    length(Successors, Count),
    numlist(1, Count, Nodes),
    msort(Successors, Nodes),
    foldl(visit(Successors), Nodes, Visited, 1, _),
    is_set(Visited).
meaning(cumulative(Tasks, [limit(Limit)])) :-
    forall(member(task(Time, Length, _, Own, _), Tasks),
           ( Length > 0, Own >= 0, aggregate_all(sum(Use), running(Tasks, Time, Use), Total), Total =< Limit )).
meaning(lex_chain(Lists)) :- msort(Lists, Lists).
meaning(serialized(Starts, Durations)) :-
    pairs_keys_values(Tasks, Starts, Durations),
    forall(( select(S1-D1, Tasks, Others), member(S2-D2, Others) ), ( S1 + D1 =< S2 ; S2 + D2 =< S1 )).

add_product(Coefficient, Item, Earlier, Sum) :- Sum is Earlier + Coefficient * Item.

visit(Successors, _, Node, Node, Next) :- nth1(Node, Successors, Next).

running(Tasks, Time, Use) :-
    member(task(Start, Duration, _, Use, _), Tasks),
    Start =< Time, Time < Start + Duration.

order(X, Y, Order) :- evaluated(X, A), evaluated(Y, B), compare(Order, A, B).

% Fails if a part has no value, or one that is no integer.
evaluated(Expression, Value) :-
    (   integer(Expression)
    ->  Value = Expression
    ;   Expression =.. [Name|Arguments],
        maplist(evaluated, Arguments, Values),
        Simple =.. [Name|Values],
        catch(Value is Simple, error(_, _), fail),
        integer(Value)
    ).
