% Reading from and writing to lists of character codes. The predicates named after chars take codes
% too, as they have since Quintus Prolog.

:- module(charsio,
          [ atom_to_chars/2, format_to_chars/3, format_to_codes/3, open_chars_stream/2, open_codes_stream/2,
            read_from_chars/2, read_from_codes/2, with_output_to_chars/2, with_output_to_codes/2,
            write_to_chars/2, write_to_codes/2
          ]).

:- meta_predicate((with_output_to_chars(0, -), with_output_to_codes(0, -))).

%! format_to_codes(+Format, +Arguments, -Codes)
%! format_to_chars(+Format, +Arguments, -Codes)
%  Codes is what format/2 writes.
format_to_codes(Format, Arguments, Codes) :- user:format(codes(Codes), Format, Arguments).
format_to_chars(Format, Arguments, Codes) :- format_to_codes(Format, Arguments, Codes).

%! write_to_codes(@Term, -Codes)
%! write_to_chars(@Term, -Codes)
%! atom_to_chars(@Term, -Codes)
%  Codes is what write/1 writes.
write_to_codes(Term, Codes) :- format_to_codes('~w', [Term], Codes).
write_to_chars(Term, Codes) :- write_to_codes(Term, Codes).
atom_to_chars(Term, Codes) :- write_to_codes(Term, Codes).

%! with_output_to_codes(:Goal, -Codes)
%! with_output_to_chars(:Goal, -Codes)
%  Codes is what Goal writes to the current output.
with_output_to_codes(Goal, Codes) :- with_output_to(codes(Codes), Goal).
with_output_to_chars(Goal, Codes) :- with_output_to_codes(Goal, Codes).

%! read_from_codes(+Codes, -Term)
%! read_from_chars(+Codes, -Term)
%  Term is the one that Codes spells.
read_from_codes(Codes, Term) :-
    string_codes(Text, Codes),
    user:term_string(Read, Text),
    Term = Read.
read_from_chars(Codes, Term) :- read_from_codes(Codes, Term).

%! open_codes_stream(+Codes, -Stream)
%! open_chars_stream(+Codes, -Stream)
%  Stream is a new input stream that gives Codes.
open_codes_stream(Codes, Stream) :-
    string_codes(Text, Codes),
    open_string(Text, Stream).
open_chars_stream(Codes, Stream) :- open_codes_stream(Codes, Stream).
