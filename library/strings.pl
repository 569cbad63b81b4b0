% Text as lines, in parts and as bytes.

:- module(strings,
          [atomics_to_string/2, atomics_to_string/3, get_string_code/3, string_bytes/3, string_lines/2]).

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

%! string_bytes(?String, ?Bytes, +Encoding)
%  Bytes are those of String in Encoding, which is utf8, octet or iso_latin_1.
string_bytes(String, Bytes, Encoding) :-
    must_be(oneof([utf8, octet, iso_latin_1]), Encoding),
    (   nonvar(String)
    ->  string_codes(String, Codes),
        (   foldl(encode(Encoding), Codes, Made, []) -> Bytes = Made ; representation_error(encoding) )
    ;   must_be(list(between(0, 255)), Bytes),
        (   decode(Bytes, Encoding, Codes) -> string_codes(String, Codes) ; representation_error(encoding) )
    ).

encode(Encoding, Code, [First|Bytes], Tail) :-
    (   ( Code < 0x80 ; Encoding \== utf8 )
    ->  Code < 0x100, First = Code, Bytes = Tail
    ;   Count is (msb(Code) - 1) // 5,
        First is (0xff80 >> Count) /\ 0xff \/ Code >> (6 * Count),
        continuation(Count, Code, Bytes, Tail)
    ).

continuation(Count, Code, Bytes, Tail) :-
    (   Count =:= 0 -> Bytes = Tail
    ;   Left is Count - 1, Byte is (Code >> (6 * Left)) /\ 0x3f + 0x80, Bytes = [Byte|Rest],
        continuation(Left, Code, Rest, Tail)
    ).

decode([], _, []).
decode([First|Bytes], Encoding, [Code|Codes]) :-
    (   ( First < 0x80 ; Encoding \== utf8 )
    ->  Code = First, Rest = Bytes
    ;   First >= 0xc2, First =< 0xf4,
        Count is 6 - msb(0xff - First),
        length(Next, Count),
        append(Next, Rest, Bytes),
        High is First /\ (0x3f >> Count),
        foldl(shift_in, Next, High, Code),
        encode(utf8, Code, [First|Next], [])
    ),
    decode(Rest, Encoding, Codes).

shift_in(Byte, Before, After) :- After is Before << 6 + (Byte /\ 0x3f).
