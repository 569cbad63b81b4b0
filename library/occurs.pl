% Finding and counting the subterms of a term.

:- module(occurs,
          [ contains_term/2, contains_var/2, free_of_term/2, free_of_var/2, occurrences_of_term/3,
            occurrences_of_var/3, sub_term/2, sub_var/2
          ]).

%! sub_term(?Part, @Term)
%  Enumerates Term and the terms within it, from the left, each before its arguments.
sub_term(Part, Term) :-
    (   compound(Term)
    ->  (   Part = Term
        ;   compound_name_arity(Term, _, Arity),
            between(1, Arity, Index),
            arg(Index, Term, Argument),
            sub_term(Part, Argument)
        )
    ;   Part = Term
    ).

%! contains_term(?Part, @Term)
%  Part unifies with the first subterm of Term that it can.
contains_term(Part, Term) :-
    sub_term(Part, Term),
    !.

%! contains_var(@Part, @Term)
%  Part is identical to a subterm of Term.
contains_var(Part, Term) :-
    sub_term(Other, Term),
    Other == Part,
    !.

%! sub_var(@Part, @Term)
%  The same as contains_var/2.
sub_var(Part, Term) :-
    contains_var(Part, Term).

%! free_of_term(@Part, @Term)
%  Part unifies with no subterm of Term.
free_of_term(Part, Term) :-
    \+ sub_term(Part, Term).

%! free_of_var(@Part, @Term)
%  Part is identical to no subterm of Term.
free_of_var(Part, Term) :-
    \+ contains_var(Part, Term).

%! occurrences_of_term(@Part, @Term, -Count)
%  Part unifies with Count subterms of Term.
occurrences_of_term(Part, Term, Count) :-
    aggregate_all(count, sub_term(Part, Term), Count).

%! occurrences_of_var(@Part, @Term, -Count)
%  Part is identical to Count subterms of Term.
occurrences_of_var(Part, Term, Count) :-
    aggregate_all(count, ( sub_term(Other, Term), Other == Part ), Count).
