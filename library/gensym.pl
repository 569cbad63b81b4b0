% Fresh atoms, made of a base and a count.

:- module(gensym, [gensym/2, reset_gensym/0, reset_gensym/1]).

:- dynamic(last_count/2).

%! gensym(+Base, -Atom)
%  Atom is Base followed by 1 on the first call, by 2 on the next, and so on.
gensym(Base, Atom) :-
    (   atomic(Base) -> true ; must_be(atomic, Base) ),
    (   retract(last_count(Base, Last)) -> Count is Last+1 ; Count = 1 ),
    assertz(last_count(Base, Count)),
    atomic_list_concat([Base, Count], Atom).

%! reset_gensym
%  Starts the count of every base again.
reset_gensym :-
    retractall(last_count(_, _)).

%! reset_gensym(+Base)
%  Starts the count of Base again.
reset_gensym(Base) :-
    must_be(atomic, Base),
    retractall(last_count(Base, _)).
