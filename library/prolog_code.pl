% Goals and clauses as data.

:- module(prolog_code, [comma_list/2, nth_clause/3, pi_head/2, semicolon_list/2]).

:- meta_predicate(nth_clause(:, ?, ?)).

%! comma_list(?Conjunction, ?Goals)
%! semicolon_list(?Disjunction, ?Goals)
%  Goals are the members of the conjunction or disjunction, however it is nested.
comma_list(Conjunction, Goals) :- joined(',', Conjunction, Goals).
semicolon_list(Disjunction, Goals) :- joined(;, Disjunction, Goals).

joined(Name, Term, Goals) :-
    (   var(Term), is_list(Goals) -> Goals = [First|Rest], join(Rest, First, Name, Term)
    ;   split(Name, Term, Found, []), Goals = Found
    ).

join([], Last, _, Last).
join([Next|Rest], First, Name, Term) :-
    Term =.. [Name, First, Right],
    join(Rest, Next, Name, Right).

split(Name, Term, Goals, Tail) :-
    (   compound(Term), Term =.. [Name, Left, Right]
    ->  split(Name, Left, Goals, Middle), split(Name, Right, Middle, Tail)
    ;   Goals = [Term|Tail]
    ).

%! pi_head(?Indicator, ?Head)
%  Head is a goal of the predicate `Name/Arity` or `Name//Arity`. Both may have a module.
pi_head(Indicator, Head) :-
    (   ( subsumes_term(_:_, Indicator) ; subsumes_term(_:_, Head) )
    ->  Indicator = Module:PlainIndicator, Head = Module:PlainHead, pi_head(PlainIndicator, PlainHead)
    ;   subsumes_term(_//_, Indicator)
    ->  Indicator = Name//Visible, plus(Visible, 2, Arity), functor(Head, Name, Arity)
    ;   Indicator = Name/Arity, functor(Head, Name, Arity)
    ).

%! nth_clause(:Head, ?Index, ?Reference)
%  Reference stands for the clause at Index, counted from 1, of the predicate of Head.
nth_clause(Module:Head, Index, Reference) :-
    (   nonvar(Reference) -> clause(Module:Found, _, Reference) ; Found = Head ),
    strip_module(Module:Found, Owner, Plain),
    functor(Plain, Name, Arity),
    functor(General, Name, Arity),
    findall(Each, clause(Owner:General, _, Each), References),
    (   nonvar(Head) -> true ; Owner == Module -> Head = General ; Head = Owner:General ),
    (   nonvar(Reference) -> once(nth1(Index, References, Reference)) ; nth1(Index, References, Reference) ).
