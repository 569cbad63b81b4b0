% Coloured output on a terminal.

:- module(ansi_term, [ansi_format/3]).

:- meta_predicate(ansi_format(+, +, :)).

%! ansi_format(+Attributes, +Format, :Arguments)
%  Like format/2. On a terminal, unless NO_COLOR is set, the text has the attribute or list of them:
%  bold, faint, italic, underline, negative, fg(Colour), bg(Colour), hfg(Colour) or hbg(Colour).
%  Others are ignored.
ansi_format(Attributes, Format, Module:Arguments) :-
    (   is_list(Attributes) -> List = Attributes ; List = [Attributes] ),
    must_be(ground, List),
    convlist(code, List, Codes),
    current_output(Stream),
    (   Codes \== [], stream_property(Stream, tty(true)), \+ getenv('NO_COLOR', _)
    ->  setup_call_cleanup(escape(Stream, Codes), Module:format(Format, Arguments), escape(Stream, [0]))
    ;   Module:format(Format, Arguments)
    ).

escape(Stream, Codes) :-
    atomic_list_concat(Codes, ;, Parameters),
    format(Stream, '\x1b\[~wm', [Parameters]).

code(bold, 1).
code(faint, 2).
code(italic, 3).
code(underline, 4).
code(negative, 7).
code(fg(Colour), Code) :- colour(Colour, 30, Code).
code(bg(Colour), Code) :- colour(Colour, 40, Code).
code(hfg(Colour), Code) :- colour(Colour, 90, Code).
code(hbg(Colour), Code) :- colour(Colour, 100, Code).

colour(Name, Base, Code) :-
    nth0(Offset, [black, red, green, yellow, blue, magenta, cyan, white], Name),
    Code is Base + Offset.
