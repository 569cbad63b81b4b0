% Opening, closing, selecting and repositioning streams, and reading and writing their characters and bytes.

:- use_module(support/scratch).

closed_stream(Stream) :-
    open_string(a, Stream),
    close(Stream).

:- begin_tests(open).

test(errors, [forall(open_error(Goal, Expected)), true(Formal =@= Expected)]) :-
    catch(Goal, error(Formal, _), true).

open_error(open(_, read, _), instantiation_error).
open_error(open(f, _, _), instantiation_error).
open_error(open(f, read, _, [type(text)|_]), instantiation_error).
open_error(open(f, read, _, [bad, _]), instantiation_error).
open_error(open(f, read, _, [type(_)]), instantiation_error).
open_error(open(f, 1, _), type_error(atom, 1)).
open_error(open(f, read, _, text), type_error(list, text)).
open_error(open(f, read, s), uninstantiation_error(s)).
open_error(open(f(1), read, _), domain_error(source_sink, f(1))).
open_error(open('a\0\b', read, _), domain_error(source_sink, 'a\0\b')).
open_error(open(f, peruse, _), domain_error(io_mode, peruse)).
open_error(open(f, read, _, [colour(red)]), domain_error(stream_option, colour(red))).
open_error(open(f, read, _, [encoding(morse)]), domain_error(stream_option, encoding(morse))).
open_error(open('/no/such/file', read, _), existence_error(source_sink, '/no/such/file')).
open_error(open('', read, _), existence_error(source_sink, '')).
open_error(open(/, read, _), permission_error(open, source_sink, /)).
open_error(open(f, read, _, [alias(user_input)]), permission_error(open, source_sink, alias(user_input))).
open_error(open('/dev/null', read, _, [reposition(true)]), permission_error(open, source_sink, reposition(true))).
open_error(close(_), instantiation_error).
open_error(close(nobody), existence_error(stream, nobody)).
open_error(close(1), domain_error(stream_or_alias, 1)).
open_error(close(user_input, [force(maybe)]), domain_error(close_option, force(maybe))).
open_error(current_output(f(x)), domain_error(stream, f(x))).
open_error(set_input(user_output), permission_error(input, stream, user_output)).
open_error(flush_output(user_input), permission_error(output, stream, user_input)).
open_error(stream_property(1, _), domain_error(stream, 1)).
open_error(stream_property(_, colour(_)), domain_error(stream_property, colour(_))).
open_error(set_stream_position(user_input, start), domain_error(stream_position, start)).
open_error(set_stream(user_input, alias(user_output)), permission_error(output, stream, user_input)).

test(refused_options_leave_the_file_alone, Text == kept) :-
    text_file(kept, File),
    catch(open(File, write, _, [alias(user_output)]), error(permission_error(_, _, _), _), true),
    file_text(File, Text).

test(modes, [forall(member(Mode-Expected, [write-'X', append-abcX, update-'Xbc'])), Text == Expected]) :-
    text_file(abc, File),
    open(File, Mode, Stream), put_char(Stream, 'X'), close(Stream),
    file_text(File, Text).

test(closed_stream_stays_invalid, error(existence_error(stream, _))) :-
    closed_stream(Old),
    setup_call_cleanup(open_string(b, New), get_char(Old, _), close(New)).

test(alias_ends_with_its_stream) :-
    writing(_, [alias(log)], _, is_stream(log)),
    \+ is_stream(log).

test(closing_the_current_input_selects_the_standard_one) :-
    open_string(a, Stream), set_input(Stream), close(Stream),
    current_input(Current),
    stream_property(Current, alias(user_input)).

test(standard_streams_stay_open) :-
    close(user_output),
    is_stream(user_output).

test(standard_alias_returns, [Text == moved, After == Before]) :-
    stream_property(Before, alias(user_error)),
    writing(File, [], Stream, ( set_stream(Stream, alias(user_error)), write(user_error, moved) )),
    stream_property(After, alias(user_error)),
    file_text(File, Text).

test(full_disk, [condition(access_file('/dev/full', write)), Formal == io_error(write, Stream)]) :-
    open('/dev/full', write, Stream), write(Stream, x),
    catch(close(Stream), error(Formal, _), true),
    \+ is_stream(Stream).

test(forced_close, condition(access_file('/dev/full', write))) :-
    open('/dev/full', write, Stream), write(Stream, x),
    close(Stream, [force(true)]).

:- end_tests(open).

:- begin_tests(characters).

test(peek_and_get, Seen == [親, 親, 0'a, 0'a, end_of_file, -1]) :-
    text_file(親a, File),
    reading(File, [], S,
            ( peek_char(S, A), get_char(S, B), peek_code(S, C), get_code(S, D), peek_char(S, E), get_code(S, F) )),
    Seen = [A, B, C, D, E, F].

test(bytes_are_not_translated, Bytes == [0xEF, 0xBB, 0xBF, 13, 10, 0, 255]) :-
    bytes_file([0xEF, 0xBB, 0xBF, 13, 10, 0, 255], File),
    file_bytes(File, Bytes).

test(errors, [forall(character_error(Goal, Expected)), Formal == Expected]) :-
    catch(Goal, error(Formal, _), true).

character_error(get_char(user_input, ab), type_error(in_character, ab)).
character_error(peek_code(user_input, a), type_error(integer, a)).
character_error(get_code(user_input, -2), representation_error(in_character_code)).
character_error(get_byte(user_input, 256), type_error(in_byte, 256)).
character_error(get_byte(user_input, _), permission_error(input, text_stream, user_input)).
character_error(get_char(user_error, _), permission_error(input, stream, user_error)).
character_error(put_char(_), instantiation_error).
character_error(put_char(1), type_error(character, 1)).
character_error(put_code(0xD800), representation_error(character_code)).
character_error(put_code(100000000000000000000), representation_error(character_code)).
character_error(put_byte(-1), type_error(byte, -1)).
character_error(put_byte(user_output, 1), permission_error(output, text_stream, user_output)).
character_error(nl(user_input), permission_error(output, stream, user_input)).

test(text_on_a_binary_stream, error(permission_error(input, binary_stream, _))) :-
    bytes_file([1], File),
    reading(File, [type(binary)], Stream, get_char(Stream, _)).

test(states_of_the_end, States == [not, at, past]) :-
    text_file(a, File),
    reading(File, [], S,
            findall(State, ( member(Goal, [true, get_char(S, _), get_char(S, _)]), call(Goal),
                             stream_property(S, end_of_stream(State)) ), States)).

test(past_the_end, [forall(member(Read, [get_char, read])), error(permission_error(input, past_end_of_stream, _))]) :-
    text_file('', File),
    reading(File, [], Stream, ( call(Read, Stream, end_of_file), call(Read, Stream, _) )).

test(eof_code_repeats) :-
    text_file('', File),
    reading(File, [eof_action(eof_code)], Stream, ( get_code(Stream, -1), get_code(Stream, -1) )).

test(reset_sees_a_file_grow, Char == x) :-
    writing(File, [], Out,
            reading(File, [eof_action(reset)], In,
                    ( get_char(In, end_of_file), put_char(Out, x), flush_output(Out), get_char(In, Char) ))).

test(output_columns_are_display_width, Place == [2, 12, 7]) :-
    open_null_stream(S),
    write(S, 'ab\nc\t親子'),
    line_count(S, Line), line_position(S, Column), character_count(S, Count),
    close(S),
    Place = [Line, Column, Count].

:- end_tests(characters).

:- begin_tests(positions).

test(return_to_a_term,
     [forall(member(Encoding, [utf8, utf16be, utf32le, shift_jis, euc_jp])), Terms == [子, 孫, 子, 2]]) :-
    text_file('\'親ｶ\'.\n子.\n孫.\n', [encoding(Encoding), newline(dos)], File),
    reading(File, [encoding(Encoding)], S,
            ( read(S, _), skip(S, '\n'), stream_property(S, position(Position)), read(S, A), read(S, B),
              set_stream_position(S, Position), line_count(S, Line), read(S, C) )),
    Terms = [A, B, C, Line].

test(start_is_after_the_mark, Text == ab) :-
    text_file(ab, [bom(true)], File),
    reading(File, [], S,
            ( stream_property(S, position(Start)), get_char(S, a), set_stream_position(S, Start), rest_text(S, Text) )).

test(overwrite, Text == aXc) :-
    writing(File, [], S,
            ( write(S, a), stream_property(S, position(P)), write(S, bc), set_stream_position(S, P), write(S, 'X') )),
    file_text(File, Text).

test(seek, [Location == 2, Byte == 30]) :-
    bytes_file([10, 20, 30], File),
    reading(File, [type(binary)], S, ( seek(S, -1, eof, Location), get_byte(S, Byte) )).

test(fields, all(Field-Value == [char_count-3, line_count-2, line_position-1, byte_count-5])) :-
    open_string('親\nab', S), read_string(S, 3, _), stream_property(S, position(Position)), close(S),
    stream_position_data(Field, Position, Value).

test(refused, error(permission_error(reposition, stream, _))) :-
    text_file(a, File),
    reading(File, [reposition(false)], S, ( stream_property(S, position(P)), set_stream_position(S, P) )).

test(properties) :-
    text_file(a, File),
    reading(File, [alias(source)], S, ( findall(P, stream_property(S, P), Found), current_stream(File, read, S) )),
    subtract([input, file_name(File), mode(read), alias(source), type(text), eof_action(error)], Found, []).

:- end_tests(positions).

:- begin_tests(edinburgh).

test(tell_resumes_an_open_file, [Text == 'a  b\n', Name == File]) :-
    tmp_file(test, File),
    telling(Old), tell(File), put("a"), tell(Old), tell(File), telling(Name), tab(1+1), told,
    append(File), put(b), nl, told, tell(Old),
    file_text(File, Text).

test(see, [Codes == [0'a, 32, 0'd, -1, -1], Name == user]) :-
    text_file('  a b;\nd', File),
    see(File), get(A), get0(B), skip(";"), get(C), get(D), get0(E), seen, seeing(Name),
    Codes = [A, B, C, D, E].

test(prompt, New == '> ') :-
    prompt(Old, '> '),
    prompt(New, Old).

:- end_tests(edinburgh).

:- begin_tests(lines).

test(lines, Lines == ["a", [], "b", end_of_file]) :-
    open_string('a\r\n\nb', S),
    findall(Line, ( between(1, 4, _), read_line_to_codes(S, Line) ), Lines),
    close(S).

test(line_with_tail, Codes == "a\nb") :-
    open_string('a\nb', S), read_line_to_codes(S, Codes, Tail), read_line_to_codes(S, Tail, _), close(S).

test(fields, Fields == [0',-'a b', 0';-'', -1-c]) :-
    open_string(' a b ,; c', S),
    findall(End-Text, ( between(1, 3, _), read_string(S, ',;', ' ', End, String), atom_string(Text, String) ), Fields),
    close(S).

test(counted, Texts == [親子, 親, 子c, 2]) :-
    open_string(親子c, S), peek_string(S, 2, A), read_string(S, 1, B), read_string(S, Length, C), close(S),
    maplist(atom_string, Atoms, [A, B, C]),
    append(Atoms, [Length], Texts).

test(copy, Text == 'a\n親') :-
    open_string('a\n親', In),
    with_output_to(atom(Text), ( current_output(Out), copy_stream_data(In, Out) )),
    close(In).

test(whole_file, [Terms == [a, b(1)|Tail], Codes == "a. b(1)."]) :-
    text_file('a. b(1).', File),
    read_file_to_terms(File, Terms, [tail(Tail)]),
    read_file_to_codes(File, Codes, []).

:- end_tests(lines).

:- begin_tests(with_output_to).

test(sinks, [Atom == 'f(x)', Codes == [0'a|Tail], Chars == [a, b]]) :-
    with_output_to(atom(Atom), write(f(x))),
    with_output_to(codes(Codes, Tail), write(a)),
    with_output_to(chars(Chars), write(ab)).

test(nested, Outer == 'a[b]') :-
    with_output_to(atom(Outer), ( write(a), with_output_to(atom(Inner), write(b)), write([Inner]) )).

test(restores_output, [forall(member(Goal, [true, fail, throw(x), told])), After-Open == Before-Streams]) :-
    current_output(Before),
    findall(S, stream_property(S, output), Streams),
    ignore(catch(with_output_to(atom(_), Goal), _, true)),
    current_output(After),
    findall(S, stream_property(S, output), Open).

test(bad_sink, error(domain_error(output_sink, file(x)))) :-
    with_output_to(file(x), true).

:- end_tests(with_output_to).
