% Text as lines.

:- module(strings, [string_lines/2]).

%! string_lines(?String, ?Lines)
%  Lines are the strings between the line ends of String. The last line end is optional when String is
%  given, and is there when it is made.
string_lines(String, Lines) :-
    (   var(String)
    ->  must_be(list, Lines),
        append(Lines, [''], Parts),
        atomic_list_concat(Parts, '\n', Atom),
        atom_string(Atom, String)
    ;   split_string(String, '\n', '\r', Parts),
        (   append(Whole, [Last], Parts), string_length(Last, 0) -> Lines = Whole ; Lines = Parts )
    ).
