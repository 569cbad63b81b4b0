% Turning the '$VAR'(N) terms that numbervars/3 makes back into variables.

:- module(varnumbers, [max_var_number/3, varnumbers/2, varnumbers/3, varnumbers_names/3]).

%! varnumbers(+Term, -Copy)
%  Copy is Term with a fresh variable for each '$VAR'(Number).
varnumbers(Term, Copy) :-
    varnumbers(Term, 0, Copy).

%! varnumbers(+Term, +Start, -Copy)
%  As varnumbers/2 for the numbers from Start up.
varnumbers(Term, Start, Copy) :-
    must_be(integer, Start),
    empty_assoc(None),
    foldsubterms(numbered_variable(Start), Term, Copy, None, _).

numbered_variable(Start, '$VAR'(Number), Variable, Known0, Known) :-
    integer(Number),
    Number >= Start,
    named_variable('$VAR'(Number), Variable, Known0, Known).

%! varnumbers_names(+Term, -Copy, -Bindings)
%  Copy is Term with a fresh variable for each '$VAR'(Name); Bindings lists Name=Variable.
varnumbers_names(Term, Copy, Bindings) :-
    empty_assoc(None),
    foldsubterms(named_variable, Term, Copy, None, Known),
    assoc_to_list(Known, Pairs),
    maplist(binding, Pairs, Bindings).

named_variable('$VAR'(Name), Variable, Known0, Known) :-
    (   get_assoc(Name, Known0, Variable) -> Known = Known0 ; put_assoc(Name, Known0, Variable, Known) ).

binding(Name-Variable, Name = Variable).

%! max_var_number(+Term, +Start, -Max)
%  Max is the greatest of Start and the numbers in the '$VAR'(Number) terms of Term.
max_var_number(Term, Start, Max) :-
    foldsubterms(greater_number, Term, Start, Max).

greater_number('$VAR'(Number), Max0, Max) :-
    integer(Number),
    Max is max(Max0, Number).
