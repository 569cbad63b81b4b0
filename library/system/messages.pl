% Printing messages. A message term becomes a list of lines, hooks may take it, and else it is shown.
%
% Besides text, the lines may hold place(Place), label(Line), note(Line) and help(Line), which are
% laid out around the source line. A Place is clause(File, Line, Module) for a whole clause,
% inside(Clause, Part) for a part of one, point(File, Line, Column) or text(Text, Offset).

:- module('$messages', [
    print_message/2, print_message_lines/3, message_to_codes/3, translate_message//1, '$report'/4
]).

%!  print_message(+Kind, +Term)
%   Prints the message Term on `user_error`, unless message_hook/3 takes it. Kind is `error`,
%   `warning`, `informational`, `help`, `debug(Topic)` or `silent`.
print_message(Kind, Term) :- '$report'(Kind, Term, none, none).

% Place is where the goal behind the message stands. Frames is `none` unless Term is an exception.
'$report'(Kind, Term, Place, Frames) :-
    (   var(Kind) -> throw(error(instantiation_error, context(print_message/2, _))) ; true ),
    \+ \+ (
        lines(Term, Frames, Lines),
        (   hooked(Term, Kind, Lines) -> true
        ;   hidden(Kind) -> true
        ;   show(Kind, Term, Lines, Place, Frames)
        )
    ).

lines(Term, Frames, Lines) :-
    (   nonvar(Term), catch(prolog:message(Term, Lines, []), error(_, _), fail), is_list(Lines) -> true
    ;   nonvar(Term), catch('$message'(Term, Frames, Lines, []), error(_, _), fail) -> true
    ;   Lines = ['unknown message: ~W'-[Term, [quoted(true), numbervars(true), max_depth(12)]]]
    ).

%!  translate_message(+Term)//
%   The lines of the message Term, as print_message_lines/3 takes them.
translate_message(Term, List, Rest) :-
    lines(Term, none, Lines),
    append(Lines, Rest, List).

% A hook that prints a message is not asked about that one.
hooked(Term, Kind, Lines) :-
    \+ nb_current('$in_message_hook', true),
    b_setval('$in_message_hook', true),
    catch(user:message_hook(Term, Kind, Lines), error(Formal, Context), broken_hook(error(Formal, Context))).

broken_hook(Error) :-
    print_message(warning, Error),
    fail.

hidden(silent).
hidden(informational) :- current_prolog_flag(verbose, silent).
hidden(banner) :- current_prolog_flag(verbose, silent).

show(Kind, Term, Lines, Place, Frames) :-
    catch(flush_output(user_output), error(_, _), true),
    (   ( Kind == error ; Kind == warning ) -> diagnostic(Kind, Term, Lines, Place, Frames)
    ;   ( Kind == informational ; Kind = debug(_) ) -> print_message_lines(user_error, '% ', Lines)
    ;   print_message_lines(user_error, '', Lines)
    ).

diagnostic(Kind, Term, Lines, Given, Frames) :-
    '$count_message'(Kind),
    parts(Lines, Text, Parts),
    text(Text, Title),
    (   memberchk(place(Place), Parts) -> true
    ;   Given \== none -> Place = Given
    ;   '$term_place'(Place) -> true
    ;   Place = none
    ),
    findall(Remark, remark(Parts, Frames, Remark), Remarks),
    '$diagnostic'(Kind, Title, Place, Remarks, Report),
    (   Kind == error, '$keep_error'(Term, Report) -> true ; format(user_error, '~N~w~n~n', [Report]) ).

parts([], [], []).
parts([Line|Lines], Text, Parts) :-
    (   nonvar(Line), is_part(Line) -> Parts = [Line|Rest], parts(Lines, Text, Rest)
    ;   Text = [Line|Rest], parts(Lines, Rest, Parts)
    ).

is_part(place(_)).
is_part(label(_)).
is_part(note(_)).
is_part(help(_)).

remark(Parts, _, Name-Text) :-
    member(Part, Parts),
    Part =.. [Name, Line],
    Name \== place,
    text([Line], Text).
remark(_, Frames, note-Text) :-
    Frames = [_|_],
    '$callers'(Frames, Lines, []),
    text(Lines, Text).

text(Lines, Text) :-
    with_output_to(string(Text), (current_output(Stream), write_lines(Lines, Stream, ''))).

%!  print_message_lines(+Stream, +Prefix, +Lines)
%   Writes Lines, each after Prefix, which is a format or kind(Kind). An element of Lines is
%   `Format-Arguments`, `Format`, `nl`, `flush`, `at_same_line`, ansi(Style, Format, Arguments) or
%   url(Location).
print_message_lines(Stream, Prefix0, Lines) :-
    '$proper_list'(Lines, _),
    prefix(Prefix0, Prefix),
    (   Lines = [First|_], First == at_same_line -> true
    ;   format(Stream, '~N', []), write_line(Prefix, Stream, '')
    ),
    write_lines(Lines, Stream, Prefix),
    (   last(Lines, Last), Last == flush -> true ; nl(Stream) ).

prefix(Given, Prefix) :-
    (   Given == kind(error) -> Prefix = 'error: '
    ;   Given == kind(warning) -> Prefix = 'warning: '
    ;   Given == kind(informational) -> Prefix = '% '
    ;   nonvar(Given), Given = kind(_) -> Prefix = ''
    ;   Prefix = Given
    ).

write_lines([], _, _).
write_lines([Line|Lines], Stream, Prefix) :-
    write_line(Line, Stream, Prefix),
    write_lines(Lines, Stream, Prefix).

write_line(Line, Stream, _) :- var(Line), !, write(Stream, Line).
write_line(nl, Stream, Prefix) :- !, nl(Stream), write_line(Prefix, Stream, '').
write_line(flush, Stream, _) :- !, flush_output(Stream).
write_line(at_same_line, _, _) :- !.
write_line(place(_), _, _) :- !.
write_line(url(Location), Stream, _) :- !, write(Stream, Location).
write_line(url(_, Label), Stream, _) :- !, write(Stream, Label).
write_line(ansi(_, Format, Arguments), Stream, Prefix) :- !, write_line(Format-Arguments, Stream, Prefix).
write_line(Part, Stream, Prefix) :-
    is_part(Part), !,
    arg(1, Part, Line),
    write_lines([nl, Line], Stream, Prefix).
write_line(Format-Arguments, Stream, _) :- !,
    catch(format(Stream, Format, Arguments), error(_, _), format(Stream, '~q-~q', [Format, Arguments])).
write_line(Format, Stream, Prefix) :- write_line(Format-[], Stream, Prefix).

%!  message_to_codes(+Term, ?Kind, -Codes)
%   Codes is the text of the message Term, without a source line.
message_to_codes(Term, _, Codes) :-
    lines(Term, none, Lines),
    text(Lines, Text),
    string_codes(Text, Codes).
