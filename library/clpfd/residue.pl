% The goals that stand for a variable of library(clpfd): its domain, and the constraints that are left.

:- module(clpfd_residue, ['$fd_residue'/3]).

:- use_module(library(clpfd)).

'$fd_residue'(Variable, Goals, Tail) :-
    fd_dom(Variable, Domain),
    '$fd_constraints'(Variable, Constraints),
    (   Domain == inf..sup, \+ fd_degree(Variable, 0)
    ->  Goals = Rest
    ;   Goals = [clpfd:(Variable in Domain)|Rest]
    ),
    foldl(constraint_goal, Constraints, Rest, Tail).

constraint_goal(Name-Operands, [clpfd:Goal|Tail], Tail) :-
    (   goal(Name, Operands, Found) -> Goal = Found ; sum_goal(Name, Operands, Goal) ).

goal(function, [Name, Arity, X, Y, Z], Expression #= Z) :-
    (   Arity == 1 -> Expression =.. [Name, X] ; Expression =.. [Name, X, Y] ).
goal(connective, [Table, Left, Right, Truth], Goal) :-
    clpfd:connective(Pattern, Table, Left, Operand),
    subsumes_term(Operand, Right),
    Operand = Right,
    with_truth(Pattern, Truth, Goal).
goal(in, [Truth, Variable|Ends], Goal) :-
    ranges(Ends, 1..0, Union),
    '$fd_shortest'(Union, Domain),
    with_truth(Variable in Domain, Truth, Goal).
goal(all_different, Variables, all_different(Variables)).
goal(all_distinct, Variables, all_distinct(Variables)).
goal(circuit, Variables, circuit(Variables)).
goal(element, [Index, Value|List], element(Index, List, Value)).
goal(tuples_in, [Packed|Tuple], tuples_in([Tuple], Rows)) :-
    maplist(unpacked_row, Packed, Rows).
goal(lex_chain, Both, lex_chain([First, Second])) :-
    length(Both, Length),
    Half is Length // 2,
    split_at(Half, Both, First, Second).
goal(global_cardinality, [Length|Operands], global_cardinality(Variables, Pairs)) :-
    split_at(Length, Operands, Variables, Flat),
    pairs(Flat, Pairs).
goal(cumulative, [Limit|Operands], cumulative(Tasks, [limit(Limit)])) :-
    tasks(Operands, Tasks).

with_truth(Formula, Truth, Goal) :-
    (   Truth == 1 -> Goal = Formula ; Truth == 0 -> Goal = (#\ Formula) ; Goal = (Formula #<==> Truth) ).

ranges([], Domain, Domain).
ranges([Low, High|Ends], Earlier, Domain) :- ranges(Ends, Earlier \/ Low..High, Domain).

unpacked_row(Packed, Row) :- Packed =.. [_|Row].

split_at(Length, List, Front, Back) :-
    length(Front, Length),
    append(Front, Back, List).

pairs([], []).
pairs([Key, Count|Flat], [Key-Count|Pairs]) :- pairs(Flat, Pairs).

tasks([], []).
tasks([Start, Duration, End, Use|Operands], [task(Start, Duration, End, Use, _)|Tasks]) :- tasks(Operands, Tasks).

% Each term goes on the side on which its coefficient is positive.
sum_goal(Relation, [Truth, Constant|Terms], Goal) :-
    partition(is_added, Terms, Added, Subtracted),
    Negated is -Constant,
    (   Relation == (#=<), ( Added == [] ; Constant =:= 0, Added = [_], Subtracted = [_] )
    ->  comparison(#>=, Subtracted, Added, Negated, Comparison)
    ;   Added == []
    ->  comparison(Relation, Subtracted, [], Negated, Comparison)
    ;   Relation == (#=), Added = [1-Result], Subtracted = [_|_], Constant >= 0
    ->  side(Subtracted, Constant, Left), Comparison = (Left #= Result)
    ;   Relation == (#=), Subtracted = [-1-Result]
    ->  side(Added, Negated, Left), Comparison = (Left #= Result)
    ;   comparison(Relation, Added, Subtracted, Constant, Comparison)
    ),
    with_truth(Comparison, Truth, Goal).

is_added(Coefficient-_) :- Coefficient > 0.

comparison(Relation, LeftTerms, RightTerms, Constant, Comparison) :-
    side(LeftTerms, 0, Left),
    side(RightTerms, Constant, Right),
    Comparison =.. [Relation, Left, Right].

side([], Constant, Constant).
side([Term|Terms], Constant, Side) :-
    product(Term, First),
    foldl(plus_product, Terms, First, Sum),
    (   Constant =:= 0 -> Side = Sum ; Side = Sum + Constant ).

plus_product(Term, Sum, Sum + Product) :- product(Term, Product).

product(Coefficient-Variable, Product) :-
    Factor is abs(Coefficient),
    (   Factor =:= 1 -> Product = Variable ; Product = Factor * Variable ).
