% Checking the types of arguments and raising the ISO errors.
% A program adds a type with a clause for error:has_type/2.

:- module(error,
          [ domain_error/2, existence_error/2, existence_error/3, instantiation_error/1,
            is_of_type/2, must_be/2, permission_error/3, representation_error/1, resource_error/1,
            syntax_error/1, type_error/2, uninstantiation_error/1
          ]).

:- multifile(has_type/2).
:- dynamic(has_type/2).

%! instantiation_error(@Culprit)
%  Raises the error for an argument that is not bound enough.
instantiation_error(_) :-
    throw(error(instantiation_error, _)).

%! uninstantiation_error(@Culprit)
%  Raises the error for an argument that should be unbound.
uninstantiation_error(Culprit) :-
    throw(error(uninstantiation_error(Culprit), _)).

%! type_error(+Type, @Culprit)
%  Raises the error for an argument that is not of Type.
type_error(Type, Culprit) :-
    throw(error(type_error(Type, Culprit), _)).

%! domain_error(+Domain, @Culprit)
%  Raises the error for an argument of the right type with a value outside Domain.
domain_error(Domain, Culprit) :-
    throw(error(domain_error(Domain, Culprit), _)).

%! existence_error(+Kind, @Culprit)
%  Raises the error for a thing that does not exist.
existence_error(Kind, Culprit) :-
    throw(error(existence_error(Kind, Culprit), _)).

%! existence_error(+Kind, @Culprit, @Collection)
%  Raises the error for a thing that is not in Collection.
existence_error(Kind, Culprit, Collection) :-
    throw(error(existence_error(Kind, Culprit, Collection), _)).

%! permission_error(+Action, +Kind, @Culprit)
%  Raises the error for an action that is not allowed on Culprit.
permission_error(Action, Kind, Culprit) :-
    throw(error(permission_error(Action, Kind, Culprit), _)).

%! representation_error(+Limit)
%  Raises the error for a value beyond a limit of the implementation.
representation_error(Limit) :-
    throw(error(representation_error(Limit), _)).

%! resource_error(+Resource)
%  Raises the error for a resource that ran out.
resource_error(Resource) :-
    throw(error(resource_error(Resource), _)).

%! syntax_error(+Message)
%  Raises the error for text that cannot be parsed.
syntax_error(Message) :-
    throw(error(syntax_error(Message), _)).

%! must_be(+Type, @Term)
%  Raises an instantiation, type or domain error unless Term is of Type.
must_be(Type, Term) :-
    (   is_of_type(Type, Term) -> true ; reject(Type, Term) ).

%! is_of_type(+Type, @Term)
%  Term is of Type, such as integer, positive_integer, list(Type), oneof(List) or between(Low, High).
is_of_type(Type, Term) :-
    (   var(Type) -> instantiation_error(Type)
    ;   holds(Type, Term) -> true
    ;   has_type(Type, Term) -> true
    ).

holds(any, _).
holds(acyclic, Term) :- acyclic_term(Term).
holds(atom, Term) :- atom(Term).
holds(atomic, Term) :- atomic(Term).
holds(between(Low, High), Term) :- within(Low, High, Term).
holds(boolean, Term) :- ( Term == true ; Term == false ).
holds(callable, Term) :- callable(Term).
holds(char, Term) :- atom(Term), atom_length(Term, 1).
holds(chars, Term) :- holds(list(char), Term).
holds(code, Term) :- within(0, 0x10ffff, Term).
holds(codes, Term) :- holds(list(code), Term).
holds(compound, Term) :- compound(Term).
holds(constant, Term) :- atomic(Term).
holds(cyclic, Term) :- \+ acyclic_term(Term).
holds(dict, Term) :- is_dict(Term).
holds(float, Term) :- float(Term).
holds(ground, Term) :- ground(Term).
holds(integer, Term) :- integer(Term).
holds(list, Term) :- is_list(Term).
holds(list(Type), Term) :- is_list(Term), all_of_type(Term, Type).
holds(list_or_partial_list, Term) :- '$skip_list'(_, Term, Tail), ( var(Tail) ; Tail == [] ).
holds(negative_integer, Term) :- integer(Term), Term < 0.
holds(nonneg, Term) :- integer(Term), Term >= 0.
holds(nonvar, Term) :- nonvar(Term).
holds(number, Term) :- number(Term).
holds(oneof(Choices), Term) :- nonvar(Term), \+ \+ memberchk(Term, Choices).
holds(pair, Term) :- nonvar(Term), Term = _-_.
holds(positive_integer, Term) :- integer(Term), Term > 0.
holds(proper_list, Term) :- is_list(Term).
holds(rational, Term) :- rational(Term).
holds(stream, Term) :- is_stream(Term).
holds(string, Term) :- string(Term).
holds(symbol, Term) :- atom(Term).
holds(text, Term) :- ( atom(Term) ; string(Term) ; holds(chars, Term) ; holds(codes, Term) ).
holds(var, Term) :- var(Term).

% Integer bounds admit only integers.
within(Low, High, Term) :-
    (   integer(Low), ( High == inf ; High == infinite )
    ->  integer(Term)
    ;   ( integer(Low), integer(High) -> integer(Term) ; number(Term) ),
        Term =< High
    ),
    Term >= Low.

all_of_type([], _).
all_of_type([Term|Terms], Type) :-
    is_of_type(Type, Term),
    all_of_type(Terms, Type).

reject(Type, Term) :-
    (   \+ known_type(Type) -> existence_error(type, Type)
    ;   Type == var -> uninstantiation_error(Term)
    ;   ( var(Term) ; Type == ground ) -> instantiation_error(Term)
    ;   Type == acyclic -> domain_error(acyclic_term, Term)
    ;   Type == cyclic -> domain_error(cyclic_term, Term)
    ;   Type == list_or_partial_list -> type_error(list, Term)
    ;   element_type(Type, ElementType) -> reject_list(Type, ElementType, Term)
    ;   type_error(Type, Term)
    ).

known_type(Type) :-
    (   memberchk(Type,
                  [ acyclic, atom, atomic, between(_, _), boolean, callable, char, chars, code,
                    codes, compound, constant, cyclic, dict, float, ground, integer, list, list(_),
                    list_or_partial_list, negative_integer, nonneg, nonvar, number, oneof(_), pair,
                    positive_integer, proper_list, rational, stream, string, symbol, text, var
                  ])
    ->  true
    ;   clause(has_type(Type, _), _)
    ).

element_type(list, any).
element_type(proper_list, any).
element_type(list(Type), Type).
element_type(chars, char).
element_type(codes, code).

reject_list(Type, ElementType, Term) :-
    '$skip_list'(_, Term, Tail),
    (   var(Tail) -> instantiation_error(Term)
    ;   Tail == [] -> forall(member(Element, Term), must_be(ElementType, Element))
    ;   type_error(Type, Term)
    ).
