% Grammar rules for white space, words and numbers in lists of character codes.
% Those for numbers and atoms also generate text when their argument is bound.
% Those that test a class also take characters.

:- module(dcg_basics,
          [ alpha_to_lower//1, atom//1, blank//0, blanks//0, blanks_to_nl//0, csym//1, csymf//1,
            digit//1, digits//1, eol//0, eos//0, float//1, integer//1, nonblank//1, nonblanks//1,
            number//1, prolog_var_name//1, remainder//1, string//1, string_without//2, white//0,
            whites//0, xdigit//1, xdigits//1, xinteger//1
          ]).

%! string(-Codes)//
%  Any codes, the fewest first.
string([]) --> [].
string([Code|Codes]) --> [Code], string(Codes).

%! string_without(+Stops, -Codes)//
%  All the codes up to the first that is in Stops, a list of codes or a string.
string_without(Stops, Codes) -->
    { string(Stops) -> string_codes(Stops, List) ; List = Stops },
    until(List, Codes).

until(Stops, [Code|Codes]) --> [Code], { \+ memberchk(Code, Stops) }, !, until(Stops, Codes).
until(_, []) --> [].

%! remainder(-Codes)//
%  All that is left of the input.
remainder(Codes, Codes, []).

%! eos//
%  The end of the input.
eos([], []).

%! eol//
%  A line feed, a carriage return and a line feed, or the end of the input.
eol --> ( "\n" -> [] ; "\r\n" -> [] ; eos ).

%! white//
%  A space or a tab.
white -->
    [Code],
    { integer(Code) -> ( Code =:= 32 -> true ; Code =:= 9 ) ; nonvar(Code), code_type(Code, white) }.

%! whites//
%  All the spaces and tabs that come next.
whites --> ( white -> whites ; [] ).

%! blank//
%  One white space character, which may be a line end.
blank --> [Code], { nonvar(Code), code_type(Code, space) }.

%! blanks//
%  All the white space that comes next.
blanks --> ( blank -> blanks ; [] ).

%! blanks_to_nl//
%  White space up to and including a line feed, or up to the end of the input.
blanks_to_nl --> ( "\n" -> [] ; blank -> blanks_to_nl ; eos ).

%! nonblank(-Code)//
%  One visible character.
nonblank(Code) --> [Code], { code_type(Code, graph) }.

%! nonblanks(-Codes)//
%  All the visible characters that come next.
nonblanks([Code|Codes]) --> nonblank(Code), !, nonblanks(Codes).
nonblanks([]) --> [].

%! alpha_to_lower(?Lower)//
%  A letter in either case, whose lower case is the code Lower.
alpha_to_lower(Lower) -->
    [Code],
    {   var(Code)
    ->  Code = Lower
    ;   code_type(Code, upper(Found))
    ->  Lower = Found
    ;   code_type(Code, csymf), Code =\= 0'_, Lower = Code
    }.

%! csym(?Code)//
%  A letter, a digit or an underscore.
csym(Code) --> [Code], { code_type(Code, csym) }.

%! csymf(?Code)//
%  A letter or an underscore.
csymf(Code) --> [Code], { code_type(Code, csymf) }.

%! prolog_var_name(-Name)//
%  The name of a Prolog variable, as an atom.
prolog_var_name(Name) -->
    [First],
    { First =:= 0'_ -> true ; code_type(First, upper) },
    symbol_codes(Codes),
    { atom_codes(Name, [First|Codes]) }.

symbol_codes([Code|Codes]) --> csym(Code), !, symbol_codes(Codes).
symbol_codes([]) --> [].

%! digit(?Code)//
%  One decimal digit.
digit(Code) --> [Code], { integer(Code) -> Code >= 0'0, Code =< 0'9 ; code_type(Code, digit) }.

%! digits(?Codes)//
%  All the decimal digits that come next.
digits([Code|Codes]) --> digit(Code), !, digits(Codes).
digits([]) --> [].

%! integer(?Integer)//
%  Decimal digits with an optional sign.
integer(Integer) --> { integer(Integer) }, !, atom(Integer).
integer(Integer) -->
    signed_digits(Codes, []),
    { number_codes(Value, Codes), Integer = Value }.

%! number(?Number)//
%  An integer, or a float if a fraction or an exponent follows.
number(Number) --> { number(Number) }, !, atom(Number).
number(Number) -->
    signed_digits(Codes, Tail),
    (   ".", some_digits(Fraction, Exponent)
    ->  { Tail = [0'.|Fraction] },
        ( exponent(Exponent) -> [] ; { Exponent = [] } )
    ;   exponent(Exponent)
    ->  { Tail = [0'., 0'0|Exponent] }
    ;   { Tail = [] }
    ),
    { number_codes(Value, Codes), Number = Value }.

%! float(?Float)//
%  A number, as a float.
float(Float) --> { float(Float) }, !, atom(Float).
float(Float) --> number(Number), { Float is float(Number) }.

exponent([0'e|Codes]) --> ( "e" -> [] ; "E" ), signed_digits(Codes, []).

signed_digits(Codes, Tail) -->
    (   "-" -> { Codes = [0'-|Digits] }
    ;   "+" -> { Codes = Digits }
    ;   { Codes = Digits }
    ),
    some_digits(Digits, Tail).

some_digits([Code|Codes], Tail) --> digit_code(Code), more_digits(Codes, Tail).

digit_code(Code) --> digit(Digit), { integer(Digit) -> Code = Digit ; string_code(1, Digit, Code) }.

more_digits(Codes, Tail) -->
    (   digit_code(Code) -> { Codes = [Code|Rest] }, more_digits(Rest, Tail) ; { Codes = Tail } ).

%! xdigit(-Weight)//
%  One hexadecimal digit, as its value.
xdigit(Weight) --> [Code], { code_type(Code, xdigit(Weight)) }.

%! xdigits(-Weights)//
%  All the hexadecimal digits that come next, as their values.
xdigits([Weight|Weights]) --> xdigit(Weight), !, xdigits(Weights).
xdigits([]) --> [].

%! xinteger(?Integer)//
%  Hexadecimal digits, as the integer they stand for.
xinteger(Integer) --> { integer(Integer) }, !, formatted('~16r', Integer).
xinteger(Integer) --> xdigit(First), xdigits(Rest), { foldl(shift_in, Rest, First, Integer) }.

shift_in(Weight, Before, After) :-
    After is Before*16+Weight.

%! atom(+Atomic)//
%  The text of Atomic, as write/1 gives it.
atom(Atomic) --> { nonvar(Atomic) }, formatted('~w', Atomic).

formatted(Format, Term, Codes, Tail) :-
    format(codes(Text), Format, [Term]),
    append(Text, Tail, Codes).
