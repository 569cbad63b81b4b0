% The output that Prolog code has a part in: portray/1, and the directives of format/2 that call goals.

:- module('$portray', ['$write_portrayed'/4, '$format_calling'/5]).

% Each subterm that portray/1 writes is replaced by a variable whose name is what was written.
'$write_portrayed'(Module, Stream, Term, Options) :-
    (   acyclic_term(Term)
    ->  offer(Term, Shown, Names, [])
    ;   Shown = Term, Names = []
    ),
    append(Options, [portray(false), variable_names(Names)], Plain),
    Module:write_term(Stream, Shown, Plain).

offer(Term, Shown, Names0, Names) :-
    (   var(Term)
    ->  Shown = Term, Names0 = Names
    ;   output_of(user:portray(Term), Text)
    ->  Names0 = [Text=Shown|Names]
    ;   offer_parts(Term, Shown, Names0, Names)
    ).

% The tail of a list is no subterm to the eye, so only elements are offered.
offer_parts(Term, Shown, Names0, Names) :-
    (   \+ compound(Term)
    ->  Shown = Term, Names0 = Names
    ;   Term = [Head|Tail]
    ->  Shown = [ShownHead|ShownTail],
        offer(Head, ShownHead, Names0, Names1),
        (   ( Tail == [] ; nonvar(Tail), Tail = [_|_] )
        ->  offer_parts(Tail, ShownTail, Names1, Names)
        ;   offer(Tail, ShownTail, Names1, Names)
        )
    ;   Term = '$VAR'(_)
    ->  Shown = Term, Names0 = Names
    ;   Term =.. [Name|Arguments],
        offer_parts(Arguments, ShownArguments, Names0, Names),
        Shown =.. [Name|ShownArguments]
    ).

% Text is what Goal writes on the way to its first answer, whose bindings are dropped.
output_of(Goal, Text) :-
    findall(Written, with_output_to(atom(Written), Goal), [Text]).

'$format_calling'(Module, Goals, Output, Format, Arguments) :-
    outputs(Goals, Module, Texts),
    Module:'$format_with_texts'(Output, Format, Arguments, Texts).

outputs([], _, []).
outputs([Goal|Goals], Module, [Text|Texts]) :-
    (   var(Goal)
    ->  true
    ;   output_of(ignore(Module:Goal), Text)
    ),
    outputs(Goals, Module, Texts).
