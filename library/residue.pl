% The goals that stand for the attributes of variables. A module describes its own attribute
% by defining attribute_goals//1; otherwise the goal is a put_attr/3.

:- module(residue, [call_residue_vars/2, copy_term/3, frozen/2]).

:- meta_predicate(call_residue_vars(0, -)).

%! copy_term(+Term, -Copy, -Goals)
%  Copy is Term with fresh variables and no attributes, and calling Goals restores them.
copy_term(Term, Copy, Goals) :-
    term_attvars(Term, Variables),
    (   Variables == []
    ->  copy_term(Term, Copy),
        Goals = []
    ;   findall(Plain, plain_residue(Variables, Term, Plain), [Copy-Goals])
    ).

% The caller backtracks over this, so attribute_goals//1 is free to bind and assign.
plain_residue(Variables, Term, Plain) :-
    foldl(variable_goals, Variables, Goals, []),
    !,
    copy_term_nat(Term-Goals, Plain).

variable_goals(Variable, Goals, Tail) :-
    (   get_attrs(Variable, Attributes)
    ->  goals_of_each(Attributes, Variable, Goals, Tail)
    ;   Goals = Tail
    ).

goals_of_each([], _, Tail, Tail).
goals_of_each(att(Module, Value, Attributes), Variable, Goals, Tail) :-
    (   \+ get_attr(Variable, Module, _)
    ->  Goals = Rest
    ;   current_predicate(Module:(attribute_goals/3)),
        Module:attribute_goals(Variable, Goals, Rest)
    ->  true
    ;   Goals = [put_attr(Variable, Module, Value)|Rest]
    ),
    goals_of_each(Attributes, Variable, Rest, Tail).

%! frozen(@Term, -Goal)
%  Goal is the conjunction of the goals delayed on the variables of Term, or true.
frozen(Term, Goal) :-
    term_attvars(Term, Attributed),
    maplist(get_attrs, Attributed, Attributes),
    term_variables(Attributed-Attributes, Variables),
    copy_term(Variables, Variables, Goals),
    conjunction(Goals, Goal).

conjunction([], true).
conjunction([First|Goals], Goal) :-
    (   Goals == [] -> Goal = First ; Goal = (First, Rest), conjunction(Goals, Rest) ).

%! call_residue_vars(:Goal, -Variables)
%  Calls Goal; Variables are those that it gave their first attribute and that are still attributed.
call_residue_vars(Goal, Variables) :-
    % While this global variable is a list, put_attr/3 adds each newly attributed variable to it.
    (   nb_current('$newly_attributed', Outer) -> true ; Outer = off ),
    b_setval('$newly_attributed', []),
    call(Goal),
    b_getval('$newly_attributed', Newest),
    (   Outer == off -> Restored = off ; append(Newest, Outer, Restored) ),
    b_setval('$newly_attributed', Restored),
    reverse(Newest, Oldest),
    include(attvar, Oldest, Attributed),
    term_variables(Attributed, Variables).
