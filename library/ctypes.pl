% The classes of character codes, under the names that Quintus Prolog gave them.

:- module(ctypes,
          [ is_alnum/1, is_alpha/1, is_ascii/1, is_cntrl/1, is_csym/1, is_csymf/1, is_digit/1, is_digit/3,
            is_endfile/1, is_endline/1, is_graph/1, is_lower/1, is_newline/1, is_period/1, is_print/1,
            is_punct/1, is_quote/1, is_space/1, is_upper/1, is_white/1, to_lower/2, to_upper/2, upper_lower/2
          ]).

%! is_alnum(?Code)
%! is_alpha(?Code)
%! is_ascii(?Code)
%! is_cntrl(?Code)
%! is_csym(?Code)
%! is_csymf(?Code)
%! is_digit(?Code)
%! is_graph(?Code)
%! is_lower(?Code)
%! is_newline(?Code)
%! is_period(?Code)
%! is_punct(?Code)
%! is_quote(?Code)
%! is_space(?Code)
%! is_upper(?Code)
%! is_white(?Code)
%  Code is in the class of code_type/2 that has this name.
is_alnum(Code) :- code_type(Code, alnum).
is_alpha(Code) :- code_type(Code, alpha).
is_ascii(Code) :- code_type(Code, ascii).
is_cntrl(Code) :- code_type(Code, cntrl).
is_csym(Code) :- code_type(Code, csym).
is_csymf(Code) :- code_type(Code, csymf).
is_digit(Code) :- code_type(Code, digit).
is_graph(Code) :- code_type(Code, graph).
is_lower(Code) :- code_type(Code, lower).
is_newline(Code) :- code_type(Code, newline).
is_period(Code) :- code_type(Code, period).
is_punct(Code) :- code_type(Code, punct).
is_quote(Code) :- code_type(Code, quote).
is_space(Code) :- code_type(Code, space).
is_upper(Code) :- code_type(Code, upper).
is_white(Code) :- code_type(Code, white).

%! is_print(?Code)
%  The same as is_graph/1.
is_print(Code) :- is_graph(Code).

%! is_endfile(?Code)
%! is_endline(?Code)
%  Code ends a file, or a line.
is_endfile(Code) :- code_type(Code, end_of_file).
is_endline(Code) :- code_type(Code, end_of_line).

%! is_digit(?Code, +Base, ?Weight)
%  Code is the digit of this Weight in Base, which is at most 36.
is_digit(Code, Base, Weight) :-
    (   var(Code), var(Weight) -> digit(Code, Base, Weight) ; once(digit(Code, Base, Weight)) ).

digit(Code, Base, Weight) :-
    member(Low-High-First, [0'0-0'9-0, 0'a-0'z-10, 0'A-0'Z-10]),
    between(Low, High, Code),
    Weight is Code - Low + First,
    Weight < Base.

%! upper_lower(?Upper, ?Lower)
%  Upper and Lower are the codes of one letter in its two cases.
upper_lower(Upper, Lower) :- code_type(Upper, upper(Lower)).

%! to_lower(+Code, -Lower)
%! to_upper(+Code, -Upper)
%  The code in the other case if Code has one, and else Code itself.
to_lower(Code, Lower) :- ( code_type(Code, upper(Found)) -> Lower = Found ; Lower = Code ).
to_upper(Code, Upper) :- ( code_type(Code, lower(Found)) -> Upper = Found ; Upper = Code ).
