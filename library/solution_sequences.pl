% Limiting, ordering, grouping and removing duplicates from the solutions of a goal.

:- module(solution_sequences,
          [ call_nth/2, distinct/1, distinct/2, findnsols/4, findnsols/5, group_by/4, limit/2,
            offset/2, order_by/2, reduced/1, reduced/3
          ]).

:- meta_predicate(call_nth(0, ?)).
:- meta_predicate(distinct(0)).
:- meta_predicate(distinct(?, 0)).
:- meta_predicate(findnsols(+, ?, 0, -)).
:- meta_predicate(findnsols(+, ?, 0, -, ?)).
:- meta_predicate(group_by(?, ?, 0, -)).
:- meta_predicate(limit(+, 0)).
:- meta_predicate(offset(+, 0)).
:- meta_predicate(order_by(+, 0)).
:- meta_predicate(reduced(0)).
:- meta_predicate(reduced(?, 0, +)).

%! call_nth(:Goal, ?Nth)
%  Goal has succeeded for the Nth time.
call_nth(Goal, Nth) :-
    (   var(Nth)
    ->  numbered(Goal, Nth)
    ;   must_be(integer, Nth),
        (   Nth < 1 -> domain_error(not_less_than_one, Nth) ; true ),
        numbered(Goal, Count),
        Count =:= Nth
    ->  true
    ).

numbered(Goal, Nth) :-
    functor(Counter, count, 1),
    nb_setarg(1, Counter, 0),
    call(Goal),
    arg(1, Counter, Before),
    Count is Before+1,
    nb_setarg(1, Counter, Count),
    Nth = Count.

%! limit(+Count, :Goal)
%  Gives the first Count solutions of Goal, or all of them if Count is infinite.
limit(Count, Goal) :-
    (   ( Count == infinite ; Count == inf )
    ->  call(Goal)
    ;   must_be(integer, Count),
        Count > 0,
        numbered(Goal, Nth),
        (   Nth =:= Count -> ! ; true )
    ).

%! offset(+Count, :Goal)
%  Gives the solutions of Goal after the first Count.
offset(Count, Goal) :-
    must_be(integer, Count),
    (   Count < 0 -> domain_error(not_less_than_zero, Count) ; true ),
    numbered(Goal, Nth),
    Nth > Count.

%! distinct(:Goal)
%  Gives the solutions of Goal that are not variants of earlier ones.
distinct(Goal) :-
    term_variables(Goal, Witness),
    distinct(Witness, Goal).

%! distinct(?Witness, :Goal)
%  Gives the solutions of Goal in which Witness is not a variant of an earlier one.
distinct(Witness, Goal) :-
    empty_nb_set(Seen),
    call(Goal),
    add_nb_set(Witness, Seen, true).

%! reduced(:Goal)
%  As distinct/1 in bounded memory, so that a duplicate may get through.
reduced(Goal) :-
    term_variables(Goal, Witness),
    reduced(Witness, Goal, []).

%! reduced(?Witness, :Goal, +Options)
%  As distinct/2, but forgets the earlier solutions when they number size_limit(N), 10000 by default.
reduced(Witness, Goal, Options) :-
    option(size_limit(Limit), Options, 10000),
    empty_nb_set(Empty),
    State = seen(Empty),
    call(Goal),
    arg(1, State, Seen),
    add_nb_set(Witness, Seen, true),
    size_nb_set(Seen, Size),
    (   Size > Limit -> empty_nb_set(Fresh), nb_setarg(1, State, Fresh) ; true ).

%! order_by(+Orders, :Goal)
%  Gives the solutions of Goal sorted by a list of asc(Term) and desc(Term), the first foremost.
order_by(Orders, Goal) :-
    must_be(list, Orders),
    (   Orders == [] -> domain_error(non_empty_list, Orders) ; true ),
    maplist(sort_key, Orders, Keys, Directions),
    term_variables(Goal, Variables),
    Row =.. [row, Variables|Keys],
    findall(Row, Goal, Rows),
    sort_rows(Directions, 2, Rows, Sorted),
    member(Found, Sorted),
    arg(1, Found, Variables).

sort_key(Order, Key, Direction) :-
    (   var(Order) -> instantiation_error(Order)
    ;   Order = asc(Key) -> Direction = (@=<)
    ;   Order = desc(Key) -> Direction = (@>=)
    ;   domain_error(order_specifier, Order)
    ).

% The sort is stable, so the foremost key goes last.
sort_rows([], _, Rows, Rows).
sort_rows([Direction|Directions], Column, Rows, Sorted) :-
    Next is Column+1,
    sort_rows(Directions, Next, Rows, ByLater),
    sort(Column, Direction, ByLater, Sorted).

%! group_by(?By, ?Template, :Goal, -Bag)
%  Bag holds Template for each solution of Goal, once for each binding of By.
group_by(By, Template, Goal, Bag) :-
    term_variables(By, Grouping),
    term_variables(Grouping-Goal, All),
    append(Grouping, Others, All),
    bagof(Template, Others^Goal, Bag).

%! findnsols(+Count, ?Template, :Goal, -List)
%  As findall/3 for the first Count solutions, and on backtracking for the next Count.
findnsols(Count, Template, Goal, List) :-
    findnsols(Count, Template, Goal, List, []).

%! findnsols(+Count, ?Template, :Goal, -List, ?Tail)
%  As findnsols/4, but List ends in Tail.
findnsols(Count, Template, Goal, List, Tail) :-
    must_be(nonneg, Count),
    (   Count =:= 0
    ->  List = Tail
    ;   copy_term(Template-Goal, Item-Generator),
        chunk(Count, Item, Generator, Items),
        append(Items, Tail, List)
    ).

% Buffer is buffer(Table, Size): the chunk being filled, which survives backtracking into Goal.
chunk(Count, Item, Goal, Items) :-
    functor(Buffer, buffer, 2),
    nb_setarg(1, Buffer, slots(empty)),
    nb_setarg(2, Buffer, 0),
    (   call_cleanup(numbered(Goal, Nth), Exhausted = true),
        Size is (Nth-1) mod Count+1,
        store(Buffer, Size, Item),
        (   Exhausted == true -> ! ; Size =:= Count )
    ;   \+ arg(2, Buffer, Count)
    ),
    Buffer = buffer(Table, Stored),
    findall(Each, ( between(1, Stored, Index), arg(Index, Table, item(Each)) ), Items).

store(Buffer, Size, Item) :-
    arg(1, Buffer, Old),
    (   arg(Size, Old, _)
    ->  true
    ;   Old =.. [Name|Slots],
        append(Slots, Slots, Twice),
        Larger =.. [Name|Twice],
        nb_setarg(1, Buffer, Larger)
    ),
    arg(1, Buffer, Table),
    nb_setarg(Size, Table, item(Item)),
    nb_setarg(2, Buffer, Size).
