% The Base64 encoding of RFC 4648.

:- module(base64, [base64/2, base64_encoded/3, base64url/2]).

%! base64(?Plain, ?Encoded)
%! base64url(?Plain, ?Encoded)
%  Encoded is the Base64 of Plain, whose characters are bytes. Either is made, as an atom, from the other.
%  The second uses `-` and `_` for `+` and `/`.
base64(Plain, Encoded) :- base64_encoded(Plain, Encoded, [as(atom), encoding(octet)]).
base64url(Plain, Encoded) :- base64_encoded(Plain, Encoded, [as(atom), encoding(octet), charset(url)]).

%! base64_encoded(?Plain, ?Encoded, +Options)
%  As base64/2. The options, with their defaults first, are as(string or atom), encoding(utf8 or
%  iso_latin_1), charset(classic or url) and padding(true or false). Decoding needs no padding.
base64_encoded(Plain, Encoded, Options) :-
    option(as(Form), Options, string),
    option(encoding(Encoding), Options, utf8),
    option(charset(Set), Options, classic),
    must_be(oneof([string, atom]), Form),
    must_be(oneof([classic, url]), Set),
    (   Set == url -> Last = 0'- - 0'_ ; Last = 0'+ - 0'/ ),
    (   nonvar(Plain)
    ->  string_bytes(Plain, Bytes, Encoding),
        encode(Last, Bytes, Digits),
        (   option(padding(false), Options) -> Padding = 0 ; length(Digits, Length), Padding is -Length mod 4 ),
        format(string(Text), '~s~*c', [Digits, Padding, 0'=]),
        result(Form, Text, Encoded)
    ;   string_codes(Encoded, Codes),
        (   decode(Last, Codes, Bytes) -> string_bytes(Text, Bytes, Encoding) ; syntax_error(base64) ),
        result(Form, Text, Plain)
    ).

result(Form, Text, Result) :-
    (   nonvar(Result) -> text_to_string(Result, Text)
    ;   Form == atom -> atom_string(Result, Text)
    ;   Result = Text
    ).

encode(Last, Bytes, Digits) :-
    regroup(Bytes, 8, 6, 0, 0, Whole, Bits-Count),
    (   Count =:= 0 -> Weights = Whole ; Weight is Bits << (6 - Count), append(Whole, [Weight], Weights) ),
    maplist(digit(Last), Weights, Digits).

decode(Last, Codes, Bytes) :-
    once(( member(Padding, ["==", "=", ""]), append(Digits, Padding, Codes) )),
    maplist(digit(Last), Weights, Digits),
    regroup(Weights, 6, 8, 0, 0, Bytes, _-Spare),
    Spare < 6.

% Cuts numbers of From bits into numbers of To bits. Rest is Bits-Count for what is left over.
regroup(Numbers, From, To, Bits, Count, Groups, Rest) :-
    (   Count >= To
    ->  Left is Count - To, Group is Bits >> Left, Low is Bits /\ (1 << Left - 1),
        Groups = [Group|More],
        regroup(Numbers, From, To, Low, Left, More, Rest)
    ;   Numbers = [Number|Others]
    ->  Joined is Bits << From + Number, Total is Count + From,
        regroup(Others, From, To, Joined, Total, Groups, Rest)
    ;   Groups = [], Rest = Bits-Count
    ).

digit(Last, Weight, Code) :-
    range(Last, Low, High, First),
    (   var(Code) -> Code is Low + Weight - First ; Weight is First + Code - Low ),
    Code >= Low, Code =< High, !.

range(_, 0'A, 0'Z, 0).
range(_, 0'a, 0'z, 26).
range(_, 0'0, 0'9, 52).
range(Code-_, Code, Code, 62).
range(_-Code, Code, Code, 63).
