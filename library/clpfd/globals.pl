% The global constraints of library(clpfd). Each checks its arguments and posts a built-in propagator.

:- module(clpfd_globals,
          [ all_different/1, all_distinct/1, automaton/3, automaton/8, circuit/1, cumulative/1, cumulative/2,
            element/3, global_cardinality/2, global_cardinality/3, lex_chain/1, transpose/2, tuples_in/2
          ]).

%! all_different(+Variables)
%  No two of Variables are equal. When one is fixed, its value leaves the others.
all_different(Variables) :- '$fd_global'(all_different, [], Variables).

%! all_distinct(+Variables)
%  Like all_different/1, and removes every value that no solution has.
all_distinct(Variables) :- '$fd_global'(all_distinct, [], Variables).

%! element(?Index, +List, ?Value)
%  Value is the element of List at Index, counted from 1.
element(Index, List, Value) :-
    must_be(list, List),
    '$fd_global'(element, [], [Index, Value|List]).

%! tuples_in(+Tuples, +Rows)
%  Each list of variables in Tuples equals one of Rows, which are lists of integers.
tuples_in(Tuples, Rows) :-
    must_be(list(list), Tuples),
    must_be(list(list(integer)), Rows),
    maplist(packed_row, Rows, Packed),
    maplist(tuple_in(Packed), Tuples).

packed_row(Row, Packed) :- Packed =.. [row|Row].

tuple_in(Rows, Tuple) :-
    length(Tuple, Width),
    (   maplist(has_width(Width), Rows) -> Fitting = Rows ; include(has_width(Width), Rows, Fitting) ),
    '$fd_global'(tuples_in, [Fitting], Tuple).

has_width(Width, Row) :- functor(Row, _, Width).

%! global_cardinality(+Variables, +Pairs)
%! global_cardinality(+Variables, +Pairs, +Options)
%  Each of Variables is a key of the Key-Count Pairs, and each key occurs Count times. With the option
%  cost(Cost, Matrix), Cost is the sum of the entry in each variable's row and its key's column.
global_cardinality(Variables, Pairs) :- global_cardinality(Variables, Pairs, []).

global_cardinality(Variables, Pairs, Options) :-
    must_be(list, Variables),
    must_be(list, Pairs),
    must_be(list, Options),
    maplist(key_and_count, Pairs, Keys, Counts),
    (   sort(Keys, Unique), same_length(Keys, Unique) -> true ; domain_error(gcc_unique_key_pairs, Pairs) ),
    foldl(or_value, Keys, '..'(1, 0), Domain),
    '$fd_member'(Variables, Domain, 1),
    length(Variables, Length),
    foldl(pair_operands, Keys, Counts, Flat, []),
    append(Variables, Flat, Operands),
    '$fd_global'(global_cardinality, [Length], Operands),
    total(Counts, Length),
    (   memberchk(cost(Cost, Matrix), Options)
    ->  must_be(list(list(integer)), Matrix),
        maplist(cost_of(Keys), Variables, Matrix, Costs),
        total(Costs, Cost)
    ;   true
    ).

key_and_count(Pair, Key, Count) :-
    must_be(nonvar, Pair),
    (   Pair = Key-Count -> must_be(integer, Key) ; domain_error(gcc_pair, Pair) ).

or_value(Value, Domain, Domain \/ Value).

pair_operands(Key, Count, [Key, Count|Tail], Tail).

cost_of(Keys, Variable, Row, Cost) :-
    maplist(key_cost, Keys, Row, Table),
    tuples_in([[Variable, Cost]], Table).

key_cost(Key, Cost, [Key, Cost]).

total(Operands, Total) :-
    foldl(plus_operand, Operands, 0, Sum),
    '$fd_compare'(#=, Sum, Total, 1).

plus_operand(Operand, Sum, Sum + Operand).

%! circuit(+Successors)
%  Going from each position of Successors to the one that it holds, counted from 1, visits all in one cycle.
circuit(Successors) :- '$fd_global'(circuit, [], Successors).

%! cumulative(+Tasks)
%! cumulative(+Tasks, +Options)
%  At no time do the Tasks that run use more than the option limit(Limit), or 1. A task is
%  task(Start, Duration, End, Use, Name).
cumulative(Tasks) :- cumulative(Tasks, []).

cumulative(Tasks, Options) :-
    must_be(list, Tasks),
    must_be(list, Options),
    (   Options == [] -> Limit = 1
    ;   Options = [limit(Limit)] -> must_be(integer, Limit)
    ;   domain_error(cumulative_options_empty_or_limit, Options)
    ),
    foldl(task_operands(Limit), Tasks, Operands, []),
    '$fd_global'(cumulative, [Limit], Operands).

task_operands(Limit, Task, [Start, Duration, End, Use|Tail], Tail) :-
    must_be(nonvar, Task),
    (   Task = task(Start, Duration, End, Use, _) -> true ; domain_error(task, Task) ),
    '$fd_member'([Duration], '..'(1, sup), 1),
    '$fd_member'([Use], '..'(0, Limit), 1),
    '$fd_compare'(#=, #(Start) + Duration, #(End), 1).

%! lex_chain(+Lists)
%  Lists are of one length, and none comes after the next in lexical order.
lex_chain(Lists) :-
    must_be(list(list), Lists),
    maplist(integers, Lists),
    (   Lists = [First|Rest] -> foldl(not_before, Rest, First, _) ; true ).

integers(Variables) :- '$fd_member'(Variables, '..'(inf, sup), 1).

not_before(Next, Previous, Next) :-
    same_length(Previous, Next),
    append(Previous, Next, Operands),
    '$fd_global'(lex_chain, [], Operands).

%! transpose(+Rows, ?Columns)
%  Columns are the columns of the matrix that has these Rows, all of one length.
transpose(Rows, Columns) :-
    must_be(list(list), Rows),
    (   Rows = [First|_] -> columns(First, Rows, Columns) ; Columns = [] ).

columns([], Rows, []) :- maplist(==([]), Rows).
columns([_|Counter], Rows, [Column|Columns]) :-
    maplist(head_and_tail, Rows, Column, Tails),
    columns(Counter, Tails, Columns).

head_and_tail([Head|Tail], Head, Tail).

%! automaton(+Signature, +Nodes, +Arcs)
%! automaton(?Sequence, ?Template, +Signature, +Nodes, +Arcs, +Counters, +Initials, ?Finals)
%  The variables of Signature label a path of arc(From, Integer, To) from a source(Node) to a sink(Node). An
%  arc(From, Integer, To, Expressions) gives the Counters new values, in which Template stands for the
%  element of Sequence at that step. They go from Initials to Finals.
automaton(Signature, Nodes, Arcs) :- automaton(_, _, Signature, Nodes, Arcs, [], [], _).

automaton(Sequence, Template, Signature, Nodes, Arcs, Counters, Initials, Finals) :-
    maplist(must_be(list), [Signature, Nodes, Arcs, Counters, Initials]),
    (   var(Sequence) -> Items = Signature ; must_be(list, Sequence), Items = Sequence ),
    maplist(arc_parts(Counters), Arcs, Moves, Updates),
    findall(Node, mentioned(Nodes, Moves, Node), Mentioned),
    sort(Mentioned, Names),
    findall([From, Label, To, Number], numbered_move(Moves, Names, From, Label, To, Number), Table),
    node_variable(source, Nodes, Names, Source),
    node_variable(sink, Nodes, Names, Sink),
    foldl(step(Template-Counters-Updates), Signature, Items, Steps, Source-Initials, Sink-Finals),
    tuples_in(Steps, Table).

arc_parts(Counters, Arc, From-Label-To, Updates) :-
    must_be(nonvar, Arc),
    (   Arc = arc(From, Label, To) -> Updates = Counters
    ;   Arc = arc(From, Label, To, Updates) -> must_be(list, Updates)
    ;   domain_error(arc, Arc)
    ),
    must_be(ground, From-To).

mentioned(Nodes, Moves, Node) :-
    (   member(source(Node), Nodes) ; member(sink(Node), Nodes)
    ;   member(Node-_-_, Moves) ; member(_-_-Node, Moves)
    ).

numbered_move(Moves, Names, From, Label, To, Number) :-
    nth1(Number, Moves, FromName-Label-ToName),
    once(nth1(From, Names, FromName)),
    once(nth1(To, Names, ToName)).

node_variable(Role, Nodes, Names, Variable) :-
    Node =.. [Role, Name],
    findall(Number, ( member(Node, Nodes), nth1(Number, Names, Name) ), Numbers),
    foldl(or_value, Numbers, '..'(1, 0), Domain),
    '$fd_member'([Variable], Domain, 1).

step(Rules, Label, Item, [From, Label, To, Arc], From-Values, To-NewValues) :-
    (   Values == []
    ->  NewValues = []
    ;   copy_term_nat(Rules, Item-Values-Updates),
        transpose(Updates, Choices),
        maplist(counter_value(Arc), Choices, NewValues)
    ).

counter_value(Arc, Expressions, Value) :-
    maplist(value_of, Expressions, Values),
    element(Arc, Values, Value).

value_of(Expression, Value) :- '$fd_compare'(#=, Expression, Value, 1).
