% Definite clause grammars: translating rules, and running bodies.

:- module('$grammar', [dcg_translate_rule/2, phrase/2, phrase/3, call_dcg/3]).

:- meta_predicate(phrase(//, ?)).
:- meta_predicate(phrase(//, ?, ?)).
:- meta_predicate(call_dcg(//, ?, ?)).

%!  phrase(:Body, ?List)
%!  phrase(:Body, ?List, ?Rest)
%   The grammar body Body describes List, or the part of List that comes before Rest.
phrase(Body, List) :-
    check_input(List, phrase/2),
    call_dcg(Body, List, []).

phrase(Body, List, Rest) :-
    check_input(List, phrase/3),
    check_input(Rest, phrase/3),
    call_dcg(Body, List, Rest).

% Only the first cell is checked, so that a parser may call phrase/3 at every step.
check_input(List, Caller) :-
    (   var(List) -> true
    ;   List = [_|_] -> true
    ;   List == [] -> true
    ;   throw(error(type_error(list, List), context(Caller, _)))
    ).

%!  call_dcg(:Body, ?State0, ?State)
%   As phrase/3, for states that need not be lists.
call_dcg(Module:Body, S0, S) :-
    (   var(Body) -> throw(error(instantiation_error, context(phrase/3, _)))
    ;   callable(Body), \+ control(Body) -> call(Module:Body, S0, S)
    ;   body(Body, Start, End, Goal),
        Start = S0, End = S,
        call(Module:Goal)
    ).

control([]).
control([_|_]).
control((_, _)).
control((_ ; _)).
control('|'(_, _)).
control((_ -> _)).
control((_ *-> _)).
control(\+ _).
control({_}).
control({}).
control(!).
control(_:_).

%!  dcg_translate_rule(+Rule, -Clause)
%   Clause is the translation of the grammar rule `Head --> Body` or `Head, Pushback --> Body`.
dcg_translate_rule((Left --> Body), Clause) :-
    (   nonvar(Left), Left = (Name, Pushback)
    ->  head(Name, S0, S, Head),
        body(Body, S0, Rest, First),
        terminals(Pushback, Rest, List),
        Goal = (First, S = List)
    ;   head(Left, S0, S, Head),
        leading(Body, S0, S, Goal)
    ),
    (   Goal == true -> Clause = Head ; Clause = (Head :- Goal) ).

head(Name, S0, S, Head) :-
    (   nonvar(Name), Name = Module:Plain
    ->  Head = Module:Extended,
        head(Plain, S0, S, Extended)
    ;   callable(Name), control(Name)
    ->  functor(Name, Functor, Arity),
        throw(error(permission_error(define, dcg_nonterminal, Functor//Arity), _))
    ;   nonterminal(Name, S0, S, Head)
    ).

% Terminals that open a rule go into its head, where clause indexing sees them.
leading(Body, S0, S, Goal) :-
    (   is_terminals(Body)
    ->  terminals(Body, S, S0), Goal = true
    ;   nonvar(Body), Body = (First, Rest), is_terminals(First)
    ->  terminals(First, S1, S0), body(Rest, S1, S, Goal)
    ;   body(Body, S0, S, Goal)
    ).

is_terminals(Body) :-
    nonvar(Body),
    (   Body == [] -> true ; Body = [_|_] -> true ; string(Body) ).

body(Body, S0, S, phrase(Body, S0, S)) :- var(Body), !.
body((A, B), S0, S, (First, Second)) :- !,
    (   reads_nothing(A, S0, First) -> S1 = S0 ; body(A, S0, S1, First) ),
    body(B, S1, S, Second).
body((A ; B), S0, S, (Either ; Or)) :- !,
    body(A, S0, S, Either),
    body(B, S0, S, Or).
body('|'(A, B), S0, S, Goal) :- !,
    body((A ; B), S0, S, Goal).
body((A -> B), S0, S, (If -> Then)) :- !,
    body((A, B), S0, S, (If, Then)).
body((A *-> B), S0, S, (If *-> Then)) :- !,
    body((A, B), S0, S, (If, Then)).
body(Module:Body, S0, S, Module:Goal) :- !,
    body(Body, S0, S, Goal).
body(Body, S0, S, (Goal, S0 = S)) :-
    reads_nothing(Body, S0, Goal), !.
body(Body, S0, S, S0 = List) :-
    is_terminals(Body), !,
    terminals(Body, S, List).
body(Body, S0, S, Goal) :-
    nonterminal(Body, S0, S, Goal).

reads_nothing(Body, _, _) :- var(Body), !, fail.
reads_nothing(!, _, !).
reads_nothing({}, _, true).
reads_nothing({Goal}, _, Goal).
reads_nothing(\+ Body, S0, \+ Goal) :- body(Body, S0, _, Goal).

terminals(Terminals, Tail, List) :-
    (   string(Terminals) -> string_codes(Terminals, Items)
    ;   '$proper_list'(Terminals, Items)
    ),
    join(Items, Tail, List).

nonterminal(Name, S0, S, Goal) :-
    (   callable(Name) -> Name =.. Parts, join(Parts, [S0, S], Extended), Goal =.. Extended
    ;   var(Name) -> throw(error(instantiation_error, _))
    ;   throw(error(type_error(callable, Name), _))
    ).

join([], Tail, Tail).
join([Item|Items], Tail, [Item|List]) :- join(Items, Tail, List).
