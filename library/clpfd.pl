% Constraints over integers. The domains, the propagators and the search are built in; this file has
% arithmetic, reification, labeling and reflection, and the files in clpfd/ have the rest.

:- module(clpfd,
          [ op(760, yfx, #<==>), op(750, xfy, #==>), op(750, yfx, #<==), op(740, yfx, #\/), op(730, yfx, #\),
            op(720, yfx, #/\), op(710, fy, #\), op(700, xfx, #>), op(700, xfx, #<), op(700, xfx, #>=),
            op(700, xfx, #=<), op(700, xfx, #=), op(700, xfx, #\=), op(700, xfx, in), op(700, xfx, ins),
            op(700, xfx, in_set), op(450, xfx, ..),
            (#=)/2, (#\=)/2, (#<)/2, (#>)/2, (#=<)/2, (#>=)/2, (in)/2, (ins)/2, (in_set)/2,
            (#<==>)/2, (#==>)/2, (#<==)/2, (#\/)/2, (#\)/2, (#/\)/2, (#\)/1,
            chain/2, scalar_product/4, sum/3, zcompare/3, disjoint2/1, serialized/2,
            indomain/1, label/1, labeling/2,
            fd_degree/2, fd_dom/2, fd_inf/2, fd_set/2, fd_size/2, fd_sup/2, fd_var/1
          ]).

:- reexport(library(clpfd/globals)).
:- reexport(library(clpfd/sets)).
:- use_module(library(clpfd/expansion), []).

%! #=(?Left, ?Right)
%! #\=(?Left, ?Right)
%! #<(?Left, ?Right)
%! #>(?Left, ?Right)
%! #=<(?Left, ?Right)
%! #>=(?Left, ?Right)
%  The values of two integer expressions, which may hold unbound variables, compare in this way.
Left #= Right :- '$fd_compare'(#=, Left, Right, 1).

Left #\= Right :- '$fd_compare'(#\=, Left, Right, 1).

Left #< Right :- '$fd_compare'(#<, Left, Right, 1).

Left #> Right :- '$fd_compare'(#>, Left, Right, 1).

Left #=< Right :- '$fd_compare'(#=<, Left, Right, 1).

Left #>= Right :- '$fd_compare'(#>=, Left, Right, 1).

%! in(?Variable, +Domain)
%  Variable is in Domain: an integer, Low..High where Low may be inf and High sup, or a union with \/.
Variable in Domain :- '$fd_member'([Variable], Domain, 1).

%! ins(+Variables, +Domain)
%  Each of Variables is in Domain.
Variables ins Domain :- '$fd_member'(Variables, Domain, 1).

%! in_set(?Variable, +Set)
%  Variable is in the FD set Set.
Variable in_set Set :-
    fdset_to_range(Set, Domain),
    Variable in Domain.

attr_unify_hook(Attribute, Value) :- '$fd_bound'(Attribute, Value).

attribute_goals(Variable, Goals, Tail) :- '$fd_residue'(Variable, Goals, Tail).

%! sum(+Variables, +Relation, ?Expression)
%  The sum of Variables stands in Relation, such as #= or #=<, to Expression.
sum(Variables, Relation, Expression) :-
    must_be(list, Variables),
    plain_sum(Variables, 0, Sum),
    relate(Relation, Sum, Expression).

plain_sum([], Sum, Sum).
plain_sum([Variable|Variables], Earlier, Sum) :-
    plain_sum(Variables, Earlier + #(Variable), Sum).

%! scalar_product(+Coefficients, +Variables, +Relation, ?Expression)
%  The sum of each integer of Coefficients times its variable stands in Relation to Expression.
scalar_product(Coefficients, Variables, Relation, Expression) :-
    must_be(list(integer), Coefficients),
    must_be(list, Variables),
    weighted_sum(Coefficients, Variables, 0, Sum),
    relate(Relation, Sum, Expression).

weighted_sum([], [], Sum, Sum).
weighted_sum([Coefficient|Coefficients], [Variable|Variables], Earlier, Sum) :-
    weighted_sum(Coefficients, Variables, Earlier + Coefficient * #(Variable), Sum).

relate(Relation, Left, Right) :-
    (   atom(Relation), is_relation(Relation)
    ->  '$fd_compare'(Relation, Left, Right, 1)
    ;   must_be(callable, Relation),
        domain_error(scalar_product_relation, Relation)
    ).

is_relation(#=).
is_relation(#\=).
is_relation(#<).
is_relation(#>).
is_relation(#=<).
is_relation(#>=).

%! chain(+Variables, +Relation)
%  Each of Variables stands in Relation to the next. Relation is #=, #<, #>, #=< or #>=.
chain(Variables, Relation) :-
    must_be(list, Variables),
    must_be(ground, Relation),
    (   is_relation(Relation), Relation \== (#\=) -> true ; domain_error(chain_relation, Relation) ),
    Variables ins inf..sup,
    (   Variables = [First|Rest] -> foldl(link(Relation), Rest, First, _) ; true ).

link(Relation, Next, Previous, Next) :- '$fd_compare'(Relation, Previous, Next, 1).

%! zcompare(?Order, ?Left, ?Right)
%  Like compare/3 for two integers, which need not be known yet.
zcompare(Order, Left, Right) :-
    (   integer(Left), integer(Right)
    ->  compare(Known, Left, Right),
        Order = Known
    ;   nonvar(Order)
    ->  order_relation(Order, Relation),
        '$fd_compare'(Relation, #(Left), #(Right), 1)
    ;   #(Left) #< #(Right) #<==> Less,
        #(Left) #> #(Right) #<==> Greater,
        Sign #= Greater - Less,
        freeze(Sign, zcompare(Order, Sign, 0)),
        freeze(Order, zcompare(Order, Left, Right))
    ).

order_relation(<, #<).
order_relation(=, #=).
order_relation(>, #>).

%! #<==>(?Left, ?Right)
%! #==>(?Left, ?Right)
%! #<==(?Left, ?Right)
%! #\/(?Left, ?Right)
%! #/\(?Left, ?Right)
%! #\(?Left, ?Right)
%! #\(?Formula)
%  Equivalence, implication, or, and, exclusive or, and not. An operand is 0, 1, a variable for one of them,
%  a comparison, in/2, in_set/2, tuples_in/2, or another such formula.
Left #<==> Right :- reify(Left #<==> Right, 1).

Left #==> Right :- reify(Left #==> Right, 1).

Left #<== Right :- reify(Left #<== Right, 1).

Left #\/ Right :- reify(Left #\/ Right, 1).

Left #/\ Right :- reify(Left #/\ Right, 1).

Left #\ Right :- reify(Left #\ Right, 1).

#\ Formula :- reify(Formula, 0).

% Truth is 1 if Formula holds and 0 if not. A connective goes before its operands, so that one whose truth
% it settles is posted as a plain constraint.
reify(Formula, Truth) :-
    (   ( var(Formula) ; Formula == 0 ; Formula == 1 )
    ->  Formula = Truth,
        Truth in 0..1
    ;   Truth == 1, Formula = (Left #<==> Right)
    ->  (   var(Left) -> First = Left, Second = Right ; First = Right, Second = Left ),
        reify(First, Shared),
        reify(Second, Shared)
    ;   connective(Formula, Table, Left, Right)
    ->  truth_of(Left, LeftTruth),
        truth_of(Right, RightTruth),
        '$fd_connect'(Table, LeftTruth, RightTruth, Truth),
        reify(Left, LeftTruth),
        reify(Right, RightTruth)
    ;   reified(Formula, Truth, Goal)
    ->  call(Goal)
    ;   domain_error(clpfd_reifiable_expression, Formula)
    ).

truth_of(Formula, Truth) :-
    (   ( var(Formula) ; Formula == 0 ; Formula == 1 ) -> Truth = Formula ; true ).

% Bit 2 * Left + Right of the table is the truth of the whole.
connective(Left #/\ Right, 0b1000, Left, Right).
connective(Left #\/ Right, 0b1110, Left, Right).
connective(#\ Formula, 0b0110, Formula, 1).
connective(Left #\ Right, 0b0110, Left, Right).
connective(Left #<==> Right, 0b1001, Left, Right).
connective(Left #==> Right, 0b1011, Left, Right).
connective(Left #<== Right, 0b1101, Left, Right).

reified(Variable in Domain, Truth, '$fd_member'([Variable], Domain, Truth)).
reified(Variable in_set Set, Truth, (fdset_to_range(Set, Domain), reify(Variable in Domain, Truth))).
reified(tuples_in(Tuples, Rows), Truth, reify_table(Tuples, Rows, Truth)).
reified(#(Variable), Truth, (Variable in 0..1, Variable = Truth)).
reified(?(Variable), Truth, reify(#(Variable), Truth)).
reified(Comparison, Truth, '$fd_compare'(Relation, Left, Right, Truth)) :-
    Comparison =.. [Relation, Left, Right],
    is_relation(Relation).

reify_table(Tuples, Rows, Truth) :-
    (   Truth == 1
    ->  tuples_in(Tuples, Rows)
    ;   must_be(list(list), Tuples),
        must_be(list(list(integer)), Rows),
        foldl(and_in_table(Rows), Tuples, 1, Formula),
        reify(Formula, Truth)
    ).

and_in_table(Rows, Tuple, Earlier, Earlier #/\ InTable) :-
    Tuple ins inf..sup,
    foldl(or_row(Tuple), Rows, 0, InTable).

or_row(Tuple, Row, Earlier, Formula) :-
    (   foldl(and_equal, Tuple, Row, 1, IsRow) -> Formula = (Earlier #\/ IsRow) ; Formula = Earlier ).

and_equal(Variable, Value, Earlier, Earlier #/\ Variable #= Value).

%! serialized(+Starts, +Durations)
%  Of any two tasks with these starts and integer durations, one ends before the other starts, or as it does.
serialized(Starts, Durations) :-
    must_be(list(integer), Durations),
    Durations ins 0..sup,
    pairs_keys_values(Tasks, Starts, Durations),
    Starts ins inf..sup,
    each_pair(Tasks, tasks_apart).

tasks_apart(Start1-Duration1, Start2-Duration2) :-
    Start1 + Duration1 #=< Start2 #\/ Start2 + Duration2 #=< Start1.

%! disjoint2(+Rectangles)
%  No two of Rectangles overlap. Each is a term with the arguments X, Width, Y and Height.
disjoint2(Rectangles) :-
    must_be(list, Rectangles),
    maplist(rectangle_sides, Rectangles, Sides),
    each_pair(Sides, rectangles_apart).

rectangle_sides(Rectangle, Sides) :-
    must_be(nonvar, Rectangle),
    (   Rectangle =.. [_|Sides], Sides = [_, _, _, _]
    ->  Sides ins inf..sup
    ;   domain_error(rectangle, Rectangle)
    ).

rectangles_apart([X1, Width1, Y1, Height1], [X2, Width2, Y2, Height2]) :-
    X1 + Width1 #=< X2 #\/ X2 + Width2 #=< X1 #\/ Y1 + Height1 #=< Y2 #\/ Y2 + Height2 #=< Y1.

each_pair([], _).
each_pair([Item|Items], Goal) :-
    maplist(call(Goal, Item), Items),
    each_pair(Items, Goal).

%! indomain(?Variable)
%  Variable is each value of its domain in turn, from the least.
indomain(Variable) :- label([Variable]).

%! label(+Variables)
%  The same as labeling([], Variables).
label(Variables) :- '$fd_label'(Variables, leftmost, up, step, []).

%! labeling(+Options, +Variables)
%  Gives each of Variables a value, on backtracking in every way. Options choose the next variable (leftmost,
%  ff, ffc, min, max), the order of values (up, down) and the branching (step, enum, bisect). With min(Expression)
%  or max(Expression), the solutions come best first.
labeling(Options, Variables) :-
    must_be(list, Options),
    must_be(list, Variables),
    Strategy = strategy(Selection, Order, Branching),
    labeling_options(Options, Options, Strategy, Objectives),
    (   var(Selection) -> Selection = leftmost ; true ),
    (   var(Order) -> Order = up ; true ),
    (   var(Branching) -> Branching = step ; true ),
    maplist(#=, Objectives, Costs),
    cheapest_first(Costs, Variables, Strategy).

labeling_options([], _, _, []).
labeling_options([Option|Options], All, Strategy, Objectives) :-
    (   var(Option) -> instantiation_error(Option)
    ;   Option = min(Expression) -> Objectives = [Expression|Rest]
    ;   Option = max(Expression) -> Objectives = [-Expression|Rest]
    ;   strategy_part(Option, Position)
    ->  arg(Position, Strategy, Chosen),
        (   var(Chosen) -> Chosen = Option, Objectives = Rest
        ;   Chosen == Option -> domain_error(nonrepeating_labeling_options, All)
        ;   domain_error(consistent_labeling_options, All)
        )
    ;   domain_error(labeling_option, Option)
    ),
    labeling_options(Options, All, Strategy, Rest).

strategy_part(leftmost, 1).
strategy_part(ff, 1).
strategy_part(ffc, 1).
strategy_part(min, 1).
strategy_part(max, 1).
strategy_part(up, 2).
strategy_part(down, 2).
strategy_part(step, 3).
strategy_part(enum, 3).
strategy_part(bisect, 3).

cheapest_first([], Variables, strategy(Selection, Order, Branching)) :-
    '$fd_label'(Variables, Selection, Order, Branching, []).
cheapest_first([Cost|Costs], Variables, Strategy) :-
    least_cost(Cost, Variables, Strategy, Least),
    (   Cost = Least,
        cheapest_first(Costs, Variables, Strategy)
    ;   Cost #> Least,
        cheapest_first([Cost|Costs], Variables, Strategy)
    ).

% Branch and bound: each solution lowers the limit for the rest of the search.
least_cost(Cost, Variables, strategy(Selection, Order, Branching), Least) :-
    Limit = Cost-none,
    (   '$fd_label'(Variables, Selection, Order, Branching, Limit),
        (   integer(Cost)
        ->  nb_setarg(2, Limit, Cost)
        ;   throw(error(instantiation_error, context(labeling/2, 'the variables do not fix the objective')))
        ),
        fail
    ;   arg(2, Limit, Least),
        integer(Least)
    ).

%! fd_var(@Term)
%  Term is a variable with a domain.
fd_var(Term) :- get_attr(Term, clpfd, _).

%! fd_inf(+Variable, -Least)
%  Least is the least value of Variable, or inf.
fd_inf(Variable, Least) :- '$fd_bounds'(Variable, Least-_).

%! fd_sup(+Variable, -Greatest)
%  Greatest is the greatest value of Variable, or sup.
fd_sup(Variable, Greatest) :- '$fd_bounds'(Variable, _-Greatest).

%! fd_size(+Variable, -Size)
%  Size is the number of values of Variable, or sup.
fd_size(Variable, Size) :- '$fd_size'(Variable, Size).

%! fd_dom(+Variable, -Domain)
%  Domain is the domain of Variable, as in/2 takes it.
fd_dom(Variable, Domain) :-
    (   integer(Variable) -> Domain = Variable..Variable ; '$fd_domain'(Variable, Domain) ).

%! fd_set(+Variable, -Set)
%  Set is the domain of Variable as an FD set.
fd_set(Variable, Set) :-
    '$fd_domain'(Variable, Domain),
    range_to_fdset(Domain, Set).

%! fd_degree(+Variable, -Degree)
%  Degree is the number of constraints that wait for Variable.
fd_degree(Variable, Degree) :- '$fd_degree'(Variable, Degree).
