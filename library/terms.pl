% Comparing, mapping and folding whole terms.

:- module(terms,
          [ blob/2, copy_term/4, foldsubterms/4, foldsubterms/5, functor/4, is_most_general_term/1,
            mapargs/3, mapsubterms/3, mapsubterms_var/3,
            same_functor/2, same_functor/3, same_functor/4, subsumes/2, subsumes_chk/2,
            term_subsumer/3, variant/2, write_length/3
          ]).

:- meta_predicate(foldsubterms(3, +, +, -)).
:- meta_predicate(foldsubterms(4, +, ?, +, -)).
:- meta_predicate(mapargs(2, ?, ?)).
:- meta_predicate(mapsubterms(2, +, ?)).
:- meta_predicate(mapsubterms_var(2, +, ?)).

%! variant(@Term1, @Term2)
%  The terms are the same but for the names of their variables.
variant(Term1, Term2) :-
    Term1 =@= Term2.

%! subsumes_chk(@General, @Specific)
%  The older name of subsumes_term/2.
subsumes_chk(General, Specific) :-
    subsumes_term(General, Specific).

%! subsumes(?General, @Specific)
%  Unifies the terms, if that binds no variable of Specific.
subsumes(General, Specific) :-
    subsumes_term(General, Specific),
    General = Specific.

%! term_subsumer(@Term1, @Term2, -General)
%  General is the most specific term that both terms are instances of.
term_subsumer(Term1, Term2, General) :-
    empty_assoc(None),
    generalise(Term1, Term2, Result, None, _),
    General = Result.

% Chosen maps each pair of differing subterms to the variable that stands for it.
generalise(Term1, Term2, General, Chosen0, Chosen) :-
    (   compound(Term1), compound(Term2), same_functor(Term1, Term2)
    ->  compound_name_arguments(Term1, Name, Arguments1),
        compound_name_arguments(Term2, Name, Arguments2),
        foldl(generalise, Arguments1, Arguments2, Arguments, Chosen0, Chosen),
        compound_name_arguments(General, Name, Arguments)
    ;   Term1 == Term2
    ->  General = Term1, Chosen = Chosen0
    ;   get_assoc(Term1-Term2, Chosen0, General)
    ->  Chosen = Chosen0
    ;   put_assoc(Term1-Term2, Chosen0, General, Chosen)
    ).

%! same_functor(?Term1, ?Term2)
%  The terms have the same name and arity.
same_functor(Term1, Term2) :-
    same_functor(Term1, Term2, _, _).

%! same_functor(?Term1, ?Term2, ?Arity)
%  The terms have the same name, and both have Arity.
same_functor(Term1, Term2, Arity) :-
    same_functor(Term1, Term2, _, Arity).

%! same_functor(?Term1, ?Term2, ?Name, ?Arity)
%  Both terms have Name and Arity.
same_functor(Term1, Term2, Name, Arity) :-
    (   nonvar(Term2) -> functor(Term2, Name, Arity) ; true ),
    functor(Term1, Name, Arity),
    functor(Term2, Name, Arity).

%! mapargs(:Goal, ?Term1, ?Term2)
%  The terms have the same functor, and Goal relates their arguments.
mapargs(Goal, Term1, Term2) :-
    same_functor(Term1, Term2),
    Term1 =.. [_|Arguments1],
    Term2 =.. [_|Arguments2],
    maplist(Goal, Arguments1, Arguments2).

%! mapsubterms(:Goal, +Term0, -Term)
%  Term is Term0 with each outermost bound subterm for which call(Goal, Old, New) succeeds replaced.
mapsubterms(Goal, Term0, Term) :-
    foldsubterms(replace(Goal), Term0, Term, none, _).

%! mapsubterms_var(:Goal, +Term0, -Term)
%  As mapsubterms/3, but also offers variables to Goal.
mapsubterms_var(Goal, Term0, Term) :-
    rewrite(replace(Goal), Term0, Term, none, _).

replace(Goal, Old, New, State, State) :-
    call(Goal, Old, New).

%! foldsubterms(:Goal, +Term, +Start, -End)
%  Threads a value through each outermost bound subterm that call(Goal, Part, Before, After) accepts.
foldsubterms(Goal, Term, Start, End) :-
    foldsubterms(observe(Goal), Term, _, Start, End).

observe(Goal, Part, Part, Before, After) :-
    call(Goal, Part, Before, After).

%! foldsubterms(:Goal, +Term0, -Term, +Start, -End)
%  Both mapsubterms/3 and foldsubterms/4, with call(Goal, Old, New, Before, After).
foldsubterms(Goal, Term0, Term, Start, End) :-
    rewrite(if_bound(Goal), Term0, Term, Start, End).

if_bound(Goal, Old, New, Before, After) :-
    nonvar(Old),
    call(Goal, Old, New, Before, After).

rewrite(Goal, Term0, Term, Before, After) :-
    (   call(Goal, Term0, New, Before, State)
    ->  Term = New, After = State
    ;   compound(Term0)
    ->  compound_name_arguments(Term0, Name, Arguments0),
        same_length(Arguments0, Arguments),
        compound_name_arguments(Term, Name, Arguments),
        foldl(rewrite(Goal), Arguments0, Arguments, Before, After)
    ;   Term = Term0, After = Before
    ).

%! functor(?Term, ?Name, ?Arity, ?Type)
%  As functor/3, and Type is atom, compound or, for a number or a string, atomic.
functor(Term, Name, Arity, Type) :-
    functor(Term, Name, Arity),
    (   Type == callable -> callable(Term)
    ;   Type == atomic -> atomic(Term)
    ;   compound(Term) -> Type = compound
    ;   atom(Term) -> Type = atom
    ;   Type = atomic
    ).

%! blob(@Term, ?Type)
%  Term is an atom and Type is text, or Term is a stream and Type is stream.
blob(Term, Type) :-
    (   Term == [] -> Type = reserved_symbol ; atom(Term) -> Type = text ; is_stream(Term), Type = stream ).

%! copy_term(+Variables, +Term, -NewVariables, -Copy)
%  As copy_term/2 on Variables and Term together, but only the variables in Variables are renamed.
copy_term(Variables, Term, NewVariables, Copy) :-
    term_variables(Variables, Renamed),
    term_variables(Renamed-Term, All),
    append(Renamed, Kept, All),
    copy_term(Renamed, Replacements),
    copy_term_nat(Kept-Renamed-Variables-Term, Kept-Replacements-Fresh-Made),
    NewVariables-Copy = Fresh-Made.

%! is_most_general_term(@Term)
%  Term is an atom, or a compound or list whose parts are distinct variables without attributes.
is_most_general_term(Term) :-
    callable(Term),
    (   is_list(Term) -> Parts = Term ; Term \= [_|_], Term =.. [_|Parts] ),
    term_variables(Parts, Variables),
    Variables == Parts,
    term_attvars(Parts, []).

%! write_length(@Term, -Length, +Options)
%  write_term/2 writes Length characters for Term. Fails if that is more than the option max_length(N).
write_length(Term, Length, Options) :-
    select_option(max_length(Limit), Options, Style, none),
    user:format(string(Text), '~W', [Term, Style]),
    string_length(Text, Length),
    (   Limit == none -> true ; Length =< Limit ).
