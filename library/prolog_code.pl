% Goals and clauses as data.

:- module(prolog_code, [comma_list/2, pi_head/2, semicolon_list/2]).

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
