% bagof/3 and setof/3: all solutions, grouped by the values of the free variables.
% As in ISO, Var^Goal has a meaning only at the front of their goal; ^/2 is not a predicate.

:- meta_predicate(bagof(?, ^, -)).
:- meta_predicate(setof(?, ^, -)).

%! bagof(?Template, :Goal, -Bag)
%  Bag holds Template for each solution of Goal, once for each binding of Goal's free variables.
bagof(Template, Goal, Bag) :-
    '$bag'(Template, Goal, Bag, bagof/3, Items),
    Bag = Items.

%! setof(?Template, :Goal, -Set)
%  As bagof/3, but Set is sorted and has no duplicates.
setof(Template, Goal, Set) :-
    '$bag'(Template, Goal, Set, setof/3, Items),
    sort(Items, Set).

'$bag'(Template, Quantified, Result, Caller, Items) :-
    '$bag_goal'(Quantified, user, Goal, Bound, Caller),
    '$bag_check_result'(Result, Caller),
    term_variables(Template-Bound, Local),
    term_variables(Local-Goal, All),
    '$bag_drop'(Local, All, Free),
    (   Free == []
    ->  findall(Template, Goal, Items),
        Items \== []
    ;   ( Free = [Only] -> Witness = Only ; Witness = Free ),
        findall(Witness-Template, Goal, Pairs),
        '$bag_groups'(Pairs, [Group|Groups]),
        '$bag_pick'(Groups, Group, Witness-Items)
    ).

'$bag_goal'(Goal, _, _, _, Caller) :-
    var(Goal),
    !,
    throw(error(instantiation_error, context(Caller, _))).
'$bag_goal'(Term^Quantified, Module, Goal, [Term|Bound], Caller) :-
    !,
    '$bag_goal'(Quantified, Module, Goal, Bound, Caller).
'$bag_goal'(Module:Quantified, _, Goal, Bound, Caller) :-
    atom(Module),
    !,
    '$bag_goal'(Quantified, Module, Goal, Bound, Caller).
'$bag_goal'(Goal, Module, Module:Goal, [], _).

'$bag_check_result'(Result, Caller) :-
    (   var(Result)
    ->  true
    ;   '$skip_list'(_, Result, Tail),
        ( var(Tail) ; Tail == [] )
    ->  true
    ;   throw(error(type_error(list, Result), context(Caller, _)))
    ).

'$bag_drop'([], Free, Free).
'$bag_drop'([_|Local], [_|All], Free) :-
    '$bag_drop'(Local, All, Free).

% Groups is a list of Witness-Items in the order of the witnesses. Sorting brings equal ground
% witnesses together; variants come together only when sorted by their variant key.
'$bag_groups'(Pairs, Groups) :-
    (   '$bag_ground'(Pairs)
    ->  keysort(Pairs, Sorted),
        '$bag_runs'(Sorted, Groups)
    ;   '$bag_keyed'(Pairs, Keyed),
        keysort(Keyed, Sorted),
        '$bag_runs'(Sorted, Runs),
        '$bag_merge'(Runs, Unordered),
        keysort(Unordered, Groups)
    ).

'$bag_ground'([]).
'$bag_ground'([Witness-_|Pairs]) :-
    ground(Witness),
    '$bag_ground'(Pairs).

'$bag_keyed'([], []).
'$bag_keyed'([Pair|Pairs], [Key-Pair|Keyed]) :-
    Pair = Witness-_,
    '$variant_key'(Witness, Key),
    '$bag_keyed'(Pairs, Keyed).

'$bag_runs'([], []).
'$bag_runs'([Key-Value|Pairs], [Key-[Value|Values]|Runs]) :-
    '$bag_run'(Pairs, Key, Values, Rest),
    '$bag_runs'(Rest, Runs).

'$bag_run'([Next-Value|Pairs], Key, Values, Rest) :-
    Next == Key,
    !,
    Values = [Value|More],
    '$bag_run'(Pairs, Key, More, Rest).
'$bag_run'(Rest, _, [], Rest).

'$bag_merge'([], []).
'$bag_merge'([_-Pairs|Runs], [Witness-Items|Groups]) :-
    '$bag_share'(Pairs, Witness, Items),
    '$bag_merge'(Runs, Groups).

'$bag_share'([], _, []).
'$bag_share'([Witness-Item|Pairs], Witness, [Item|Items]) :-
    '$bag_share'(Pairs, Witness, Items).

'$bag_pick'([], Group, Group).
'$bag_pick'([Next|Groups], Group, Picked) :-
    (   Picked = Group
    ;   '$bag_pick'(Groups, Next, Picked)
    ).
