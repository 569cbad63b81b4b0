% Reading and writing CSV.

:- use_module(support/scratch).
:- use_module(library(csv)).

rows(Text, Options, Rows) :-
    text_file(Text, File),
    csv_read_file(File, Rows, Options).

:- begin_tests(csv).

test(as_spreadsheets_save, [forall(saved(Text)), Rows == [row(name, size), row('a, b', 1.5), row(親, -2)]]) :-
    rows(Text, [], Rows).

saved('name,size\n"a, b",1.5\n親,-2').
saved('name;size\r\na, b;1.5\r\n親;-2\r\n').
saved('name\tsize\ra, b\t1.5\r親\t-2\r').
saved('name|size\na, b|1.5\n親|-2\n').
saved('\xFEFF\sep=:\nname:size\na, b:1.5\n親:-2\n').
saved('\n;\nname;size\n  \na, b;1.5\n;\n親;-2\n\n;\n').
saved('"name", "size"\n"a, b" ,"1.5"\n"親","-2"\n').

test(quotes, Rows == [row('say "hi"\nthere', '5" nail', '')]) :-
    rows('"say ""hi""\r\nthere",5" nail,\n', [], Rows).

test(single_column, Rows == [row(note), row('a;b'), row(c)]) :-
    rows('note\na;b\nc\n', [], Rows).

test(numbers, Rows == [row(7, 100000.0, 100000000000000000000, '0x1F', '1r3', inf, '1e999', '1.', -)]) :-
    rows('+7,1E5,100000000000000000000,0x1F,1r3,inf,1e999,1.,-', [], Rows).

test(options, [forall(with_options(Text, Options, Expected)), Rows == Expected]) :-
    rows(Text, Options, Rows).

with_options('1,5;1.234', [decimal_mark(0',)], [row(1.5, '1.234')]).
with_options('007, A ', [convert(false), strip(true), case(down), functor(r)], [r('007', a)]).
with_options('a;b,c', [separator(0',)], [row('a;b', c)]).
with_options('"a,b"', [ignore_quotes(true)], [row('"a', 'b"')]).
with_options('a,b\n,\nc', [skip_blank(false), match_arity(false)], [row(a, b), row('', ''), row(c)]).
with_options('Title\n# note\na;b', [skip_lines(1), skip_header(#)], [row(a, b)]).
with_options('', [], []).

test(ragged, error(domain_error(row_arity(2), 3))) :-
    rows('a,b\nc,d\ne,f,g\n', [], _).

test(bad_quotes, [forall(member(Text, ['a,b\nc,"d\n', 'a,b\n"c"d,e\n'])), Line == 2]) :-
    catch(rows(Text, [], _), error(syntax_error(_), file(_, Line, _, _)), true).

test(rows_on_backtracking, all(Line-Row == [1-row(a, 1), 3-row(b, 2)])) :-
    text_file('a;1\n\nb;2\n', File),
    csv_read_file_row(File, Row, [line(Line)]).

test(row_by_row, Rows == [row(a, b), row('1,2', 3), end_of_file]) :-
    csv_options(Format, []),
    open_string('a;b\n1,2;3\n', Stream),
    findall(Row, ( between(1, 3, _), csv_read_row(Stream, Row, Format) ), Rows),
    close(Stream).

test(round_trip, Read == Rows) :-
    Rows = [row('a;b', 'c,"d"\n'), row('', ''), row(1.5, ' 親 ')],
    tmp_file(test, File),
    csv_write_file(File, Rows, [encoding(shift_jis)]),
    csv_read_file(File, Read, [encoding(shift_jis)]).

test(grammar, [Codes == "a,\"b,\"\r\n", Rows == [row(a, 'b,')]]) :-
    phrase(csv([row(a, 'b,')]), Codes),
    phrase(csv(Rows), Codes).

:- end_tests(csv).
