% Text as lines and in parts.

:- module(strings, [atomics_to_string/2, atomics_to_string/3, get_string_code/3, string_lines/2]).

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

%! atomics_to_string(+Parts, -String)
%! atomics_to_string(+Parts, +Separator, -String)
%  As atomic_list_concat/2,3, but makes a string.
atomics_to_string(Parts, String) :- atomics_to_string(Parts, '', String).

atomics_to_string(Parts, Separator, String) :-
    atomic_list_concat(Parts, Separator, Atom),
    atom_string(Atom, String).

%! get_string_code(+Index, +String, -Code)
%  As string_code/3, but an Index outside String is an error.
get_string_code(Index, String, Code) :-
    (   string_code(Index, String, Found) -> Code = Found
    ;   string_length(String, Length), domain_error(range(1, Length), Index)
    ).
