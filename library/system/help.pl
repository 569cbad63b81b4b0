% The manual at the prompt, made from the declarations of built-ins and the comments of libraries.

:- module('$help', [help/0, help/1, apropos/1]).

%!  property(+Predicates)
%!  property(+Predicates, +Properties)
%   As a fact or a directive, declares the modes, types and properties of predicates, which can select a
%   faster store for their clauses. An example is `property(edge(in(from, atom), out), [dynamic])`.

%!  help
%   Says how to find help.
help :-
    format('help(Name) or help(Name/Arity) describes a predicate.~n'),
    format('apropos(Word) lists the predicates whose names or descriptions contain Word.~n'),
    format('[File] loads a file, make loads what has changed, and halt or Ctrl-D leaves.~n').

%!  help(+Topic)
%   Describes the built-in and library predicates that match Topic: Name, Name/Arity or Name//Arity.
help(Topic) :-
    topic(Topic, Name, Arity),
    '$manual'(Entries),
    findall(Entry, (member(Entry, Entries), documents(Entry, Name, Arity)), Found),
    (   Found == [] -> print_message(warning, no_help(Name, Arity))
    ;   forall(member(Entry, Found), describe(Entry))
    ).

topic(Topic, Name, Arity) :-
    (   atom(Topic) -> Name = Topic
    ;   var(Topic) -> throw(error(instantiation_error, context(help/1, _)))
    ;   Topic = Name/Arity, atom(Name) -> true
    ;   Topic = Name//Count, atom(Name), integer(Count) -> Arity is Count + 2
    ;   throw(error(type_error(predicate_indicator, Topic), context(help/1, _)))
    ).

documents(entry(Indicators, _, _, _), Name, Arity) :- memberchk(Name/Arity, Indicators).

describe(entry(_, Origin, Templates, Lines)) :-
    Templates = [First|Others],
    format('~w~t  ~w~78|~n', [First, Origin]),
    forall(member(Template, Others), format('~w~n', [Template])),
    forall(member(Line, Lines), format('    ~w~n', [Line])),
    nl.

%!  apropos(+Word)
%   Lists the built-in and library predicates whose names or descriptions contain Word.
apropos(Word) :-
    text_to_string(Word, Text),
    downcase_atom(Text, Wanted),
    '$manual'(Entries),
    findall(Indicator-Summary, (member(Entry, Entries), mentions(Entry, Wanted, Indicator, Summary)), Found),
    sort(Found, Sorted),
    (   Sorted == [] -> print_message(warning, format('nothing in the manual mentions ~w', [Text]))
    ;   forall(member(Indicator-Summary, Sorted), format('~q ~t~28|~w~n', [Indicator, Summary]))
    ).

mentions(entry(Indicators, _, _, Lines), Wanted, Name/Arity, Summary) :-
    atomic_list_concat(Lines, ' ', Text),
    downcase_atom(Text, Lower),
    member(Name/Arity, Indicators),
    once(( sub_atom(Name, _, _, _, Wanted) ; sub_atom(Lower, _, _, _, Wanted) )),
    (   sub_atom(Text, 0, 48, After, Start), After > 3 -> atom_concat(Start, '...', Summary)
    ;   Summary = Text
    ).
