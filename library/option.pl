% Lists of options written Name(Value) or Name=Value, or dicts. The first option with a name counts.

:- module(option,
          [ dict_options/2, merge_options/3, meta_options/3, option/2, option/3, select_option/3,
            select_option/4
          ]).

:- meta_predicate(meta_options(1, :, -)).

%! option(?Option, +Options)
%  Options has an option with the name of Option, and the first such unifies with it.
option(Option, Options) :-
    select_option(Option, Options, _).

%! option(?Option, +Options, +Default)
%  As option/2, but the value is Default if Options has no option of that name.
option(Option, Options, Default) :-
    select_option(Option, Options, _, Default).

%! select_option(?Option, +Options, -Rest)
%  As option/2; Rest is the other options.
select_option(Option, Options, Rest) :-
    take(Option, Options, Found, Rest),
    Option = Found.

%! select_option(?Option, +Options, -Rest, +Default)
%  As option/3; Rest is the other options.
select_option(Option, Options, Rest, Default) :-
    (   take(Option, Options, Found, Others)
    ->  Option = Found,
        Rest = Others
    ;   arg(1, Option, Default),
        Rest = Options
    ).

take(Option, Options, Found, Rest) :-
    functor(Option, Name, Arity),
    (   is_list(Options) -> take(Options, Name, Arity, Found, Rest)
    ;   is_dict(Options) -> del_dict(Name, Options, Value, Rest), Found =.. [Name, Value]
    ;   must_be(list, Options)
    ).

take([Written|Options], Name, Arity, Found, Rest) :-
    canonical(Written, Option),
    (   functor(Option, Name, Arity)
    ->  Found = Option,
        Rest = Options
    ;   Rest = [Written|Others],
        take(Options, Name, Arity, Found, Others)
    ).

canonical(Written, Option) :-
    (   var(Written) -> instantiation_error(Written)
    ;   Written = (Name = Value) -> Option =.. [Name, Value]
    ;   Option = Written
    ).

%! merge_options(+New, +Old, -Merged)
%  Merged has the options of New and those of Old with other names, sorted by name.
merge_options(New, Old, Merged) :-
    as_list(New, First),
    as_list(Old, Second),
    append(First, Second, All),
    maplist(named, All, Pairs),
    sort(1, @<, Pairs, Distinct),
    pairs_values(Distinct, Merged).

as_list(Options, List) :-
    (   is_dict(Options) -> dict_options(Options, List) ; must_be(list, Options), List = Options ).

named(Written, Name/Arity-Option) :-
    canonical(Written, Option),
    functor(Option, Name, Arity).

%! meta_options(:IsMeta, :Options0, -Options)
%  Options qualifies with the caller's module the value of each option whose name satisfies IsMeta.
meta_options(IsMeta, Qualified, Options) :-
    strip_module(Qualified, Module, Options0),
    must_be(list, Options0),
    maplist(qualify(IsMeta, Module), Options0, Options).

qualify(IsMeta, Module, Written, Qualified) :-
    canonical(Written, Option),
    (   Option =.. [Name, Value], call(IsMeta, Name)
    ->  (   Written = (_ = _) -> Qualified = (Name = Module:Value) ; Qualified =.. [Name, Module:Value] )
    ;   Qualified = Written
    ).

%! dict_options(?Dict, ?Options)
%  Dict has a pair for each of the Options. Either is made from the other.
dict_options(Dict, Options) :-
    (   var(Dict)
    ->  merge_options(Options, [], Distinct), dict_create(Dict, _, Distinct)
    ;   dict_pairs(Dict, _, Pairs), maplist(pair_option, Pairs, Options)
    ).

pair_option(Name-Value, Option) :- Option =.. [Name, Value].
