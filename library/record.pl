% Terms with named fields. `:- record point(x:integer=0, y:integer=0).` defines their predicates.

:- module(record, [(record)/1, current_record/2, current_record_predicate/2, op(1150, fx, record)]).

:- meta_predicate(record(:)).
:- meta_predicate(current_record(?, :)).
:- meta_predicate(current_record_predicate(?, :)).

:- dynamic(declared/3).

%! record(:Specifications)
%  For each of Specifications, such as point(x:integer=0, y), defines default_point/1, is_point/1,
%  make_point/2,3, point_data/3, set_point_field/3 and set_point_fields/3,4, and for each field
%  point_x/2, set_x_of_point/2,3 and nb_set_x_of_point/2. A field's type and default are optional.
record(Module:Specifications) :-
    must_be(compound, Specifications),
    (   Specifications = (First, Rest)
    ->  record(Module:First),
        record(Module:Rest)
    ;   findall(Clause, record_clause(Specifications, Clause), Clauses),
        compile_aux_clauses(Module:Clauses),
        functor(Specifications, Name, _),
        retractall(declared(Module, Name, _)),
        assertz(declared(Module, Name, Specifications))
    ).

%! current_record(?Name, :Specification)
%  The record Name was declared as Specification.
current_record(Name, Module:Specification) :- declared(Module, Name, Specification).

%! current_record_predicate(?Name, :Indicator)
%  The declaration of the record Name defined this predicate.
current_record_predicate(Name, Module:Indicator) :-
    declared(Module, Name, Specification),
    findall(Defined/Arity,
            ( record_clause(Specification, (Head :- _)), functor(Head, Defined, Arity) ),
            Found),
    list_to_set(Found, Indicators),
    member(Indicator, Indicators).

field(Written, field(Name, Type, Default)) :-
    ( subsumes_term(_ = _, Written) -> Written = (Typed = Default) ; Typed = Written ),
    ( subsumes_term(_:_, Typed) -> Typed = Name:Type ; Name = Typed, Type = any ),
    must_be(atom, Name).

% The clauses of each predicate come together.
record_clause(Specification, Clause) :-
    Specification =.. [Name|Written],
    maplist(field, Written, Fields),
    (   whole_clause(Name, Fields, Clause)
    ;   member(Kind, [get, data, set, assign, assign_permanently, set_field]),
        nth1(Position, Fields, field(Field, Type, _)),
        same_length(Fields, Values),
        nth1(Position, Values, Old, Others),
        nth1(Position, Changed, New, Others),
        Before =.. [Name|Values],
        After =.. [Name|Changed],
        ( Type == any -> Check = true ; Check = must_be(Type, New) ),
        field_clause(Kind, at(Name, Field, Position), Old-Before, New-After, Check, Clause)
    ).

goal(Parts, Arguments, Goal) :- atomic_list_concat(Parts, '_', Name), Goal =.. [Name|Arguments].

field_clause(get, at(Name, Field, _), Old-Before, _, _, (Head :- true)) :-
    goal([Name, Field], [Before, Old], Head).
field_clause(data, at(Name, Field, _), Old-Before, _, _, (Head :- true)) :-
    goal([Name, data], [Field, Before, Old], Head).
field_clause(set, at(Name, Field, _), _-Before, New-After, Check, (Head :- Check)) :-
    goal([set, Field, of, Name], [New, Before, After], Head).
field_clause(assign, at(Name, Field, Position), _, New-_, Check, (Head :- Check, setarg(Position, Record, New))) :-
    goal([set, Field, of, Name], [New, Record], Head).
field_clause(assign_permanently, at(Name, Field, Position), _, New-_, Check,
             (Head :- Check, nb_setarg(Position, Record, New))) :-
    goal([nb_set, Field, of, Name], [New, Record], Head).
field_clause(set_field, at(Name, Field, _), _-Before, New-After, Check, (Head :- Check)) :-
    Setting =.. [Field, New],
    goal([set, Name, field], [Setting, Before, After], Head).

whole_clause(Name, Fields, (Head :- true)) :-
    maplist(arg(3), Fields, Defaults),
    Record =.. [Name|Defaults],
    goal([default, Name], [Record], Head).
whole_clause(Name, Fields, (Head :- nonvar(Term), Body)) :-
    maplist(type_test, Fields, Values, Tests),
    Record =.. [Name|Values],
    comma_list(Body, [Term = Record|Tests]),
    goal([is, Name], [Term], Head).
whole_clause(Name, _, (Head :- Default, Set)) :-
    member(Rest, [[], [_]]),
    goal([make, Name], [Settings, Record|Rest], Head),
    goal([default, Name], [Initial], Default),
    goal([set, Name, fields], [Settings, Initial, Record|Rest], Set).
whole_clause(Name, _, (Head :- Set, Unknown == [])) :-
    goal([set, Name, fields], [Settings, Before, After], Head),
    goal([set, Name, fields], [Settings, Before, After, Unknown], Set).
whole_clause(Name, _, (Head :- true)) :-
    goal([set, Name, fields], [[], Record, Record, []], Head).
whole_clause(Name, _, (Head :- ( Set -> Unknown = Rest ; Next = Before, Unknown = [Setting|Rest] ), More)) :-
    goal([set, Name, fields], [[Setting|Settings], Before, After, Unknown], Head),
    goal([set, Name, field], [Setting, Before, Next], Set),
    goal([set, Name, fields], [Settings, Next, After, Rest], More).

type_test(field(_, Type, _), Value, is_of_type(Type, Value)).
