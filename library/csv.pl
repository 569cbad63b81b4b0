% Tables as comma-, semicolon- or tab-separated text. A row is a term such as row(name, 42).

:- module(csv, [
    csv//1, csv//2,
    csv_read_file/2, csv_read_file/3, csv_read_stream/3, csv_read_file_row/3,
    csv_read_row/3, csv_options/2,
    csv_write_file/2, csv_write_file/3, csv_write_stream/3
]).

%! csv_read_file(+File, -Rows)
%  Rows are the records of File. Its encoding and separator are detected.
csv_read_file(File, Rows) :-
    csv_read_file(File, Rows, []).

%! csv_read_file(+File, -Rows, +Options)
%  Rows are the records of File. Options: separator(Code), functor(Name), arity(N),
%  match_arity(Bool), convert(Bool), decimal_mark(Code), strip(Bool), case(up or down),
%  ignore_quotes(Bool), skip_blank(Bool), skip_lines(N), skip_header(Prefix) and encoding(E).
csv_read_file(File, Rows, Options) :-
    named_separator(File, Options, Full),
    '$with_input_file'(File, Options, Stream, csv_read_stream(Stream, Rows, Full)).

%! csv_read_stream(+Stream, -Rows, +Options)
%  Rows are the remaining records of Stream.
csv_read_stream(Stream, Rows, Options) :-
    start_table(Stream, Options, Format),
    read_row(Stream, Format, Row, _),
    read_rows(Row, Stream, Format, Read),
    Rows = Read.

read_rows(end_of_file, _, _, []) :- !.
read_rows(Row, Stream, Format, [Row|Rows]) :-
    read_row(Stream, Format, Next, _),
    read_rows(Next, Stream, Format, Rows).

%! csv_read_file_row(+File, -Row, +Options)
%  Row is each record of File in turn; only one is in memory. Takes line(Line) as well.
csv_read_file_row(File, Row, Options) :-
    named_separator(File, Options, Full),
    '$with_input_file'(File, Options, Stream, each_row(Stream, Row, Full)).

each_row(Stream, Row, Options) :-
    start_table(Stream, Options, Format),
    option(line(Line), Options, _),
    repeat,
    read_row(Stream, Format, Next, Start),
    (   Next == end_of_file -> !, fail ; Row-Line = Next-Start ).

%! csv_read_row(+Stream, -Row, +Format)
%  Row is the next record of Stream, or end_of_file. Format comes from csv_options/2.
csv_read_row(Stream, Row, Format) :-
    must_be(nonvar, Format),
    read_row(Stream, Format, Next, _),
    Row = Next.

%! csv_options(-Format, +Options)
%  Format is Options made ready for csv_read_row/3. It remembers the separator and the number of
%  fields that the first row shows, so it serves one table.
csv_options(table(Syntax, Functor, Arity, Match, Case), Options) :-
    must_be(list, Options),
    Syntax = syntax(Separator, Strip, IgnoreQuotes, SkipBlank, Convert, DecimalMark),
    character_option(separator(_), Options, detect, Separator),
    character_option(decimal_mark(_), Options, '.', DecimalMark),
    option(strip(Strip), Options, false),
    option(ignore_quotes(IgnoreQuotes), Options, false),
    option(skip_blank(SkipBlank), Options, true),
    option(convert(Convert), Options, true),
    option(functor(Functor), Options, row),
    option(arity(Arity), Options, _),
    option(match_arity(Match), Options, true),
    option(case(Case), Options, preserve),
    must_be(oneof([preserve, up, down]), Case).

character_option(Option, Options, Default, Char) :-
    (   option(Option, Options)
    ->  arg(1, Option, Value),
        (   integer(Value) -> char_code(Char, Value) ; must_be(char, Value), Char = Value )
    ;   Char = Default
    ).

named_separator(File, Options, Full) :-
    (   \+ option(separator(_), Options),
        atomic(File),
        file_name_extension(_, Extension, File),
        downcase_atom(Extension, tsv)
    ->  Full = [separator(0'\t)|Options]
    ;   Full = Options
    ).

start_table(Stream, Options, Format) :-
    csv_options(Format, Options),
    option(skip_lines(Count), Options, 0),
    forall(between(1, Count, _), read_line_to_string(Stream, _)),
    (   option(skip_header(Prefix), Options) -> skip_comments(Stream, Prefix) ; true ).

skip_comments(Stream, Prefix) :-
    string_length(Prefix, Length),
    peek_string(Stream, Length, Next),
    (   text_to_string(Prefix, Next),
        read_line_to_string(Stream, Line),
        Line \== end_of_file
    ->  skip_comments(Stream, Prefix)
    ;   true
    ).

read_row(Stream, Format, Row, Line) :-
    Format = table(Syntax, Functor, _, Match, Case),
    (   arg(1, Syntax, detect) -> detect_separator(Stream, Syntax) ; true ),
    '$csv_record'(Stream, Syntax, Fields, Line),
    (   Fields == end_of_file
    ->  Row = end_of_file
    ;   (   Case == preserve -> Values = Fields ; maplist(in_case(Case), Fields, Values) ),
        Row =.. [Functor|Values],
        (   Match == true -> check_width(Row, Format, Line) ; true )
    ).

detect_separator(Stream, Syntax) :-
    arg(3, Syntax, IgnoreQuotes),
    (   '$csv_separator'(Stream, IgnoreQuotes, Separator) -> true ; Separator = (',') ),
    nb_setarg(1, Syntax, Separator).

in_case(Case, Field, Value) :-
    (   number(Field) -> Value = Field
    ;   Case == up -> upcase_atom(Field, Value)
    ;   downcase_atom(Field, Value)
    ).

check_width(Row, Format, Line) :-
    functor(Row, _, Width),
    arg(3, Format, Arity),
    (   var(Arity)
    ->  Arity = Width,
        nb_setarg(3, Format, Width)
    ;   Arity == Width
    ->  true
    ;   format(atom(Message),
               'line ~d has ~d fields, not ~d; match_arity(false) allows that, and skip_lines(N) passes a title',
               [Line, Width, Arity]),
        throw(error(domain_error(row_arity(Arity), Width), context(_, Message)))
    ).

%! csv(?Rows)//
%  The codes are the table Rows. It writes if Rows is ground, and reads otherwise.
csv(Rows) -->
    csv(Rows, []).

%! csv(?Rows, +Options)//
%  The codes are the table Rows, under Options.
csv(Rows, Options, Codes, Rest) :-
    ground(Rows),
    var(Codes),
    \+ attvar(Codes),
    !,
    with_output_to(codes(Codes, Rest), ( current_output(Stream), csv_write_stream(Stream, Rows, Options) )).
csv(Rows, Options, Codes, []) :-
    once(append(Codes, [], Text)),
    setup_call_cleanup(open_string(Text, Stream), csv_read_stream(Stream, Rows, Options), close(Stream)).

%! csv_write_file(+File, +Rows)
%  Writes Rows to File in UTF-8, with commas, or with tabs if its name ends in .tsv.
csv_write_file(File, Rows) :-
    csv_write_file(File, Rows, []).

%! csv_write_file(+File, +Rows, +Options)
%  Writes Rows to File. Options: separator(Code), encoding(E) and bom(Bool).
csv_write_file(File, Rows, Options) :-
    must_be(list, Rows),
    named_separator(File, Options, Full),
    findall(Option, ( member(Option, [encoding(_), bom(_)]), option(Option, Options) ), OpenOptions),
    setup_call_cleanup(
        open(File, write, Stream, OpenOptions),
        ( csv_write_stream(Stream, Rows, Full), flush_output(Stream) ),
        close(Stream)).

%! csv_write_stream(+Stream, +Rows, +Options)
%  Writes Rows, which are compound terms or lists, to Stream. Records end in CR LF.
csv_write_stream(Stream, Rows, Options) :-
    must_be(list, Rows),
    character_option(separator(_), Options, ',', Separator),
    forall(member(Row, Rows), write_row(Stream, Separator, Row)).

write_row(Stream, Separator, Row) :-
    (   is_list(Row) -> Fields = Row ; must_be(compound, Row), Row =.. [_|Fields] ),
    '$csv_write_record'(Stream, Separator, Fields).
