% The built-ins for terms and text that are simpler in Prolog.

%! length(?List, ?Length)
%  List has Length elements. A partial list is extended to each length in turn.
length(List, Length) :-
    '$skip_list'(Known, List, Tail),
    (   var(Length), Tail == [] -> Length = Known
    ;   '$length'(List, Known, Tail, Length)
    ).

'$length'(List, Known, Tail, Length) :-
    (   nonvar(Length), \+ integer(Length) -> '$length_error'(type_error(integer, Length))
    ;   nonvar(Length), Length < 0 -> '$length_error'(domain_error(not_less_than_zero, Length))
    ;   Tail == [] -> Length = Known
    ;   nonvar(Tail) -> '$length_error'(type_error(list, List))
    ;   nonvar(Length) -> Missing is Length - Known, Missing >= 0, '$fresh_list'(Missing, Tail)
    ;   Tail \== Length, '$longer_lists'(Tail, Known, Length)
    ).

'$longer_lists'([], Length, Length).
'$longer_lists'([_|Tail], Known, Length) :-
    Next is Known + 1,
    '$longer_lists'(Tail, Next, Length).

'$length_error'(Formal) :-
    throw(error(Formal, context(length/2, _))).

%! instance(+Reference, -Term)
%  Term is the record or the clause that Reference stands for.
instance(Reference, Term) :-
    (   var(Reference) -> throw(error(instantiation_error, context(instance/2, _)))
    ;   Reference = '$record'(_) -> recorded(_, Term, Reference)
    ;   user:clause(Head, Body, Reference),
        (   Body == true -> Term = Head ; Term = (Head :- Body) )
    ).

%! normalize_space(+Output, +Text)
%  Writes Text without white space at its ends, and with one space for each run of it inside. Output is a
%  stream, or atom(A), string(S), codes(Cs) or chars(Cs).
normalize_space(Output, Text) :-
    '$normal_space'(Text, Normal),
    format(Output, '~w', [Normal]).
