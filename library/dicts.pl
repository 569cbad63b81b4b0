% Functions on dicts, and the predicates for dicts that are not built in.

:- module(dicts,
          [ '.'/3, (:<)/2, (>:<)/2, b_set_dict/3, dict_fill/4, dict_keys/2, dict_size/2, dicts_same_keys/2,
            dicts_same_tag/2, dicts_slice/3, dicts_to_same_keys/3, get_dict/5, nb_link_dict/3, nb_set_dict/3,
            select_dict/3, '$function_goal'/4
          ]).

:- meta_predicate(dicts_to_same_keys(+, 3, -)).

%! '.'(+Dict, ?Function, -Value)
%  Value is `Dict.Function`. Function is a key, get(Path), get(Path, Default), put(Pairs),
%  put(Path, Value), or a function that the module named by the tag defines.
'.'(Dict, Function, Value) :-
    (   atomic(Function)
    ->  (   '$dict_value'(Function, Dict, Found) -> Value = Found
        ;   throw(error(existence_error(key, Function, Dict), _))
        )
    ;   var(Function)
    ->  get_dict(Function, Dict, Value)
    ;   function(Function, Dict, Value)
    ).

function(get(Path), Dict, Value) :- !,
    get_path(Path, Dict, Value).
function(get(Path, Default), Dict, Value) :- !,
    (   get_path(Path, Dict, Found) *-> Value = Found ; Value = Default ).
function(put(Pairs), Dict, Result) :- !,
    put_dict(Pairs, Dict, Result).
function(put(Path, Value), Dict, Result) :- !,
    keys(Path, Keys, []),
    put_path(Keys, Dict, Value, Result).
function(Function, Dict, Value) :-
    must_be(dict, Dict),
    is_dict(Dict, Tag),
    '$function_goal'(Function, Dict, Value, Goal),
    call(Tag:Goal).

% The reader gives '()'(Name) for `Name()`.
'$function_goal'(Function, Dict, Value, Goal) :-
    (   Function = '()'(Name) -> Arguments = [] ; Function =.. [Name|Arguments] ),
    append(Arguments, [Dict, Value], All),
    Goal =.. [Name|All].

get_path(Path, Dict, Value) :-
    (   var(Path) -> get_dict(Path, Dict, Value)
    ;   Path = Outer/Key -> get_path(Outer, Dict, Inner), get_path(Key, Inner, Value)
    ;   '$dict_value'(Path, Dict, Value)
    ).

keys(Path, Keys, Tail) :-
    (   nonvar(Path), Path = Outer/Key -> keys(Outer, Keys, [Key|Tail]) ; Keys = [Path|Tail] ).

put_path([Key|Keys], Dict, Value, Result) :-
    (   Keys == []
    ->  New = Value
    ;   (   '$dict_value'(Key, Dict, Inner), is_dict(Inner) -> true ; Inner = [] ),
        put_path(Keys, Inner, Value, New)
    ),
    put_dict(Key, Dict, New, Result).

%! +Select :< +From
%  The tags of the two dicts unify, and From has each pair of Select.
Select :< From :-
    same_tag(Select, From, Pairs, Dict),
    maplist(has_pair(Dict), Pairs).

has_pair(Dict, Key-Value) :- '$dict_value'(Key, Dict, Value).

same_tag(Left, Right, Pairs, Dict) :-
    as_dict(Left, First),
    as_dict(Right, Dict),
    dict_pairs(First, Tag, Pairs),
    is_dict(Dict, Tag).

as_dict(Term, Dict) :- ( is_list(Term) -> dict_create(Dict, _, Term) ; must_be(dict, Term), Dict = Term ).

%! +Left >:< +Right
%  The tags of the two dicts unify, and so do their values for each key that both have.
Left >:< Right :-
    same_tag(Left, Right, Pairs, Dict),
    maplist(agrees(Dict), Pairs).

agrees(Dict, Key-Value) :- ( '$dict_value'(Key, Dict, Found) -> Value = Found ; true ).

%! select_dict(+Select, +From, -Rest)
%  As `Select :< From`, and the dict Rest has the other pairs of From.
select_dict(Select, From, Rest) :-
    Select :< From,
    as_dict(From, Dict),
    dict_pairs(Dict, _, Pairs),
    exclude(has_key(Select), Pairs, Others),
    dict_create(Rest, _, Others).

has_key(Dict, Key-_) :- '$dict_value'(Key, Dict, _).

%! get_dict(?Key, +Dict, ?Value, ?NewValue, -Result)
%  Dict has Value for Key, and Result has NewValue in its place.
get_dict(Key, Dict, Value, NewValue, Result) :-
    get_dict(Key, Dict, Value),
    put_dict(Key, Dict, NewValue, Result).

%! dict_keys(+Dict, -Keys)
%  Keys is the ordered set of the keys of Dict.
dict_keys(Dict, Keys) :-
    must_be(dict, Dict),
    dict_pairs(Dict, _, Pairs),
    pairs_keys(Pairs, Keys).

%! dict_size(+Dict, -Count)
%  Dict has Count keys.
dict_size(Dict, Count) :-
    must_be(dict, Dict),
    functor(Dict, _, Arity),
    Count is Arity // 2.

%! b_set_dict(+Key, +Dict, +Value)
%! nb_set_dict(+Key, +Dict, +Value)
%! nb_link_dict(+Key, +Dict, +Value)
%  Replaces the value that Dict has for Key, as setarg/3, nb_setarg/3 and nb_linkarg/3 do.
b_set_dict(Key, Dict, Value) :- position(Key, Dict, Position), setarg(Position, Dict, Value).
nb_set_dict(Key, Dict, Value) :- position(Key, Dict, Position), nb_setarg(Position, Dict, Value).
nb_link_dict(Key, Dict, Value) :- position(Key, Dict, Position), nb_linkarg(Position, Dict, Value).

position(Key, Dict, Position) :-
    (   '$dict_position'(Key, Dict, Position) -> true ; throw(error(existence_error(key, Key, Dict), _)) ).

%! dicts_same_tag(+Dicts, ?Tag)
%  Each of Dicts has this Tag.
dicts_same_tag(Dicts, Tag) :- must_be(list(dict), Dicts), maplist(has_tag(Tag), Dicts).

has_tag(Tag, Dict) :- is_dict(Dict, Tag).

%! dicts_same_keys(+Dicts, ?Keys)
%  Keys is the ordered set of the keys of each of Dicts.
dicts_same_keys(Dicts, Keys) :- must_be(list, Dicts), maplist(has_keys(Keys), Dicts).

has_keys(Keys, Dict) :- dict_keys(Dict, Keys).

%! dicts_slice(+Keys, +Dicts, -Slices)
%  Slices are Dicts with only those of their keys that are in Keys.
dicts_slice(Keys, Dicts, Slices) :-
    must_be(list, Keys),
    must_be(list(dict), Dicts),
    maplist(slice(Keys), Dicts, Slices).

slice(Keys, Dict, Slice) :-
    dict_pairs(Dict, Tag, Pairs),
    include(key_among(Keys), Pairs, Kept),
    dict_create(Slice, Tag, Kept).

key_among(Keys, Key-_) :- memberchk(Key, Keys).

%! dicts_to_same_keys(+Dicts, :Fill, -Filled)
%  Filled are Dicts, each with all the keys that any has. call(Fill, Key, Dict, Value) gives a missing value.
dicts_to_same_keys(Dicts, Fill, Filled) :-
    must_be(list, Dicts),
    maplist(dict_keys, Dicts, Sets),
    ord_union(Sets, Keys),
    maplist(filled(Keys, Fill), Dicts, Filled).

filled(Keys, Fill, Dict, Filled) :-
    maplist(filled_pair(Fill, Dict), Keys, Pairs),
    is_dict(Dict, Tag),
    dict_create(Filled, Tag, Pairs).

filled_pair(Fill, Dict, Key, Key-Value) :-
    (   '$dict_value'(Key, Dict, Found) -> Value = Found ; call(Fill, Key, Dict, Value) ).

%! dict_fill(+Filler, +Key, +Dict, -Value)
%  Value is a copy of Filler. This is a Fill for dicts_to_same_keys/3.
dict_fill(Filler, _, _, Value) :- copy_term(Filler, Value).
