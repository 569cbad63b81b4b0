% Clauses laid out as a programmer would write them, in a form that reads back.

:- module(listing, [listing/0, listing/1, portray_clause/1, portray_clause/2, portray_clause/3]).

:- meta_predicate(listing(:)).

%!  listing
%   Writes every predicate of the module user to the current output.
listing :-
    predicates(user, _, _, Heads),
    forall(member(Head, Heads), list_predicate(user, user, Head)).

%!  listing(:Specification)
%   Writes the predicates Name, Name/Arity or Name//Arity, or a list of these, to the current output.
listing(Module:Specification) :-
    list(Specification, Module, Module).

list(Specification, _, _) :-
    var(Specification),
    !,
    throw(error(instantiation_error, context(listing/1, _))).
list([], _, _) :- !.
list([First|Rest], Module, Reader) :-
    !,
    list(First, Module, Reader),
    list(Rest, Module, Reader).
list(Module:Specification, _, Reader) :-
    !,
    must_be(atom, Module),
    list(Specification, Module, Reader).
list(Specification, Module, Reader) :-
    (   name_and_arity(Specification, Name, Arity)
    ->  true
    ;   throw(error(type_error(predicate_indicator, Specification), context(listing/1, _)))
    ),
    predicates(Module, Name, Arity, Heads),
    (   Heads == []
    ->  print_message(warning, format('no predicate matches ~q', [Specification]))
    ;   forall(member(Head, Heads), list_predicate(Module, Reader, Head))
    ).

name_and_arity(Name/Arity, Name, Arity).
name_and_arity(Name//Written, Name, Arity) :-
    ( var(Written) -> true ; Arity is Written + 2 ).
name_and_arity(Name, Name, _) :-
    atom(Name).

predicates(Module, Name, Arity, Heads) :-
    findall(Name/Arity, current_predicate(Module:Name/Arity), Found),
    sort(Found, Indicators),
    findall(Head,
            (   member(Name/Arity, Indicators),
                functor(Head, Name, Arity),
                \+ predicate_property(Module:Head, imported_from(_))
            ),
            Heads).

% Reader is the module that asked, in which the text should read back.
list_predicate(Module, Reader, Head) :-
    current_output(Stream),
    functor(Head, Name, Arity),
    qualified(Module, Reader, Name/Arity, Indicator),
    findall(Declaration, declaration(Module:Head, Indicator, Declaration), Declarations),
    forall(member(Declaration, Declarations), show((:- Declaration), Stream, Reader, [])),
    ( Declarations == [] -> true ; nl(Stream) ),
    forall('$clause'(Module:Head, Body),
           (   qualified(Module, Reader, (Head :- Body), Clause),
               show(Clause, Stream, Reader, [])
           )),
    nl(Stream).

qualified(Module, Module, Term, Term) :- !.
qualified(Module, _, (Head :- Body), Module:Head) :- Body == true, !.
qualified(Module, _, Term, Module:Term).

declaration(Head, Indicator, Declaration) :-
    member(Property, [dynamic, multifile]),
    once(predicate_property(Head, Property)),
    Declaration =.. [Property, Indicator].
declaration(Head, Indicator, table(Specification)) :-
    '$table_specification'(Head, Plain),
    (   Indicator = Module:_ -> Specification = Module:Plain ; Specification = Plain ).
declaration(Head, _, meta_predicate(Modes)) :-
    predicate_property(Head, meta_predicate(Modes)).

%!  portray_clause(+Clause)
%   Writes Clause to the current output: one goal a line, variables as letters, and a full stop.
portray_clause(Clause) :-
    current_output(Stream),
    portray_clause(Stream, Clause, []).

%!  portray_clause(+Stream, +Clause)
%   Writes Clause to Stream as portray_clause/1 does.
portray_clause(Stream, Clause) :-
    portray_clause(Stream, Clause, []).

%!  portray_clause(+Stream, +Clause, +Options)
%   Writes Clause to Stream with further Options of write_term/3, such as variable_names(Names).
portray_clause(Stream, Clause, Options) :-
    show(Clause, Stream, user, [numbervars(true)|Options]).

show(Clause, Stream, Module, Options) :-
    variable_names(Clause, Options, Names),
    append([quoted(true), spacing(next_argument)|Options], [variable_names(Names)], All),
    Pen = pen(Stream, Module, All),
    (   acyclic_term(Clause)
    ->  clause_layout(Clause, Pen)
    ;   term(Clause, 1200, stop, Pen)
    ).

variable_names(Clause, Options, Names) :-
    ( memberchk(variable_names(Given), Options) -> true ; Given = [] ),
    term_variables(Clause, Variables),
    term_singletons(Clause, Singletons),
    copy_term_nat(Variables-Singletons, Letters-Blanks),
    maplist(=('_'), Blanks),
    letters(Variables, Letters, 0, Given, Names).

letters([], [], _, _, []).
letters([Variable|Variables], [Name|Letters], Count, Given, Names) :-
    (   nonvar(Name)
    ->  Names = [Name=Variable|Rest],
        letters(Variables, Letters, Count, Given, Rest)
    ;   format(atom(Letter), '~w', ['$VAR'(Count)]),
        ( memberchk(Letter=_, Given) -> true ; Name = Letter ),
        Next is Count + 1,
        letters([Variable|Variables], [Name|Letters], Next, Given, Names)
    ).

clause_layout(Clause, Pen) :-
    (   var(Clause)
    ->  term(Clause, 1200, stop, Pen)
    ;   Clause = (Head :- Body), Body == true, \+ ( nonvar(Head), has_neck(Head) )
    ->  term(Head, 1200, stop, Pen)
    ;   rule(Clause, Head, Neck, Body)
    ->  term(Head, 1199, more, Pen),
        text(' ', Pen), text(Neck, Pen), line(4, Pen),
        body(Body, 4, stop, Pen)
    ;   Clause = (:- Goal)
    ->  text(':- ', Pen),
        ( is_control(Goal) -> body(Goal, 3, stop, Pen) ; term(Goal, 1199, stop, Pen) )
    ;   term(Clause, 1200, stop, Pen)
    ).

rule((Head :- Body), Head, :-, Body).
rule((Head --> Body), Head, -->, Body).
rule((Head => Body), Head, =>, Body).

has_neck(Term) :- rule(Term, _, _, _).
has_neck((:- _)).

is_control(Goal) :-
    nonvar(Goal),
    ( Goal = (_, _) ; Goal = (_ ; _) ; condition(Goal, _, _, _) ),
    !.

condition((If -> Then), If, '->  ', Then).
condition((If *-> Then), If, '*-> ', Then).

% Writes goals, one a line, starting at the column Indent. End is stop if the clause ends with them.
body(Goal, Indent, End, Pen) :-
    (   nonvar(Goal), Goal = (First, Rest)
    ->  goal(First, Indent, more, Pen),
        text(',', Pen), line(Indent, Pen),
        body(Rest, Indent, End, Pen)
    ;   goal(Goal, Indent, End, Pen)
    ).

goal(Goal, Indent, End, Pen) :-
    (   is_control(Goal)
    ->  text('(   ', Pen),
        branches(Goal, Indent, Pen),
        line(Indent, Pen),
        ( End == stop -> text(').\n', Pen) ; text(')', Pen) )
    ;   nonvar(Goal), Goal = (\+ Negated)
    ->  text('\\+ ', Pen),
        Inner is Indent + 3,
        (   ( is_control(Negated) ; nonvar(Negated), Negated = (\+ _) )
        ->  goal(Negated, Inner, End, Pen)
        ;   term(Negated, 900, End, Pen)
        )
    ;   term(Goal, 999, End, Pen)
    ).

branches(Goal, Indent, Pen) :-
    (   nonvar(Goal), Goal = (First ; Rest)
    ->  branch(First, Indent, Pen),
        line(Indent, Pen), text(';   ', Pen),
        branches(Rest, Indent, Pen)
    ;   branch(Goal, Indent, Pen)
    ).

branch(Goal, Indent, Pen) :-
    Inner is Indent + 4,
    (   nonvar(Goal), condition(Goal, If, Arrow, Then)
    ->  body(If, Inner, more, Pen),
        line(Indent, Pen), text(Arrow, Pen),
        body(Then, Inner, more, Pen)
    ;   body(Goal, Inner, more, Pen)
    ).

term(Term, Limit, End, pen(Stream, Module, Options)) :-
    % At a low priority, an atom that is an operator gets the parentheses that it needs as an operand.
    ( atom(Term) -> Priority = 0 ; Priority = Limit ),
    ( End == stop -> Ending = [fullstop(true), nl(true)|Options] ; Ending = Options ),
    Module:write_term(Stream, Term, [priority(Priority)|Ending]).

text(Text, pen(Stream, _, _)) :-
    write(Stream, Text).

line(Indent, pen(Stream, _, _)) :-
    nl(Stream),
    tab(Stream, Indent).
