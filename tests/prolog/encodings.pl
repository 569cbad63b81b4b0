% Text as people save it: encodings, byte-order marks and line ends.

:- use_module(support/scratch).

:- begin_tests(encodings).

test(detected, [forall(saved(Text, Encoding, Mark)), Read-Found == Text-Encoding]) :-
    text_file(Text, [encoding(Encoding), bom(Mark), newline(dos)], File),
    reading(File, [], S, ( rest_text(S, Read), stream_property(S, encoding(Found)) )).

saved('% family\n親子(波平, サザエ).\n', Encoding, Mark) :-
    member(Encoding-Mark,
           [ utf8-false, utf8-true, utf16le-true, utf16be-true, utf16le-false, utf16be-false,
             utf32le-true, utf32be-true, shift_jis-false, euc_jp-false ]).
saved('表ソ能', shift_jis, false).
saved('café “€5”\n', windows_1252, false).
saved(é, windows_1252, false).

test(line_ends, Text == 'a\nb\nc\n\nd\n') :-
    text_file('a\r\nb\rc\n\rd\r', File),
    file_text(File, Text).

test(line_ends_kept, Text == 'a\r\nb\r') :-
    text_file('a\r\nb\r', File),
    reading(File, [newline(posix)], S, rest_text(S, Text)).

test(option_overrides_detection, Text == 'Ã©') :-
    text_file(é, File),
    reading(File, [encoding('ISO-8859-1')], S, rest_text(S, Text)).

test(flag_overrides_detection_but_not_a_mark,
     [ setup(set_prolog_flag(encoding, iso_latin_1)), cleanup(set_prolog_flag(encoding, auto)), Texts == ['Ã©', é] ]) :-
    text_file(é, Plain),
    text_file(é, [bom(true)], Marked),
    maplist(file_text, [Plain, Marked], Texts).

test(mark_kept_on_request, Code == 0xFEFF) :-
    text_file(a, [bom(true)], File),
    reading(File, [bom(false)], S, get_code(S, Code)).

test(one_mark_when_appending, Bytes == [0xFF, 0xFE, 0'a, 0, 0'b, 0]) :-
    text_file(a, [encoding(utf16le)], File),
    open(File, append, S, [encoding(utf16le)]), write(S, b), close(S),
    file_bytes(File, Bytes).

test(change_in_midstream, Text == 'Ã©') :-
    text_file('é\r\né', File),
    reading(File, [], S, ( read_line_to_codes(S, [0xE9]), set_stream(S, encoding(iso_latin_1)), rest_text(S, Text) )).

test(bytes_after_text, Byte == 0xC3) :-
    text_file('親\r\né', File),
    reading(File, [], S, ( skip(S, '\n'), set_stream(S, type(binary)), get_byte(S, Byte) )).

test(invalid_byte_is_an_error_once, [Formal == representation_error(character), Rest == '\xFFFD\b']) :-
    bytes_file([0'a, 0xFF, 0'b], File),
    reading(File, [encoding(utf8)], S,
            ( get_char(S, a), catch(get_char(S, _), error(Formal, _), true), rest_text(S, Rest) )).

test(cut_short, error(representation_error(character))) :-
    bytes_file([0xFF, 0xFE, 0'a, 0, 0'b], File),
    file_text(File, _).

test(unmappable, [forall(member(Encoding, [ascii, iso_latin_1, windows_1252, shift_jis, euc_jp])),
                  error(representation_error(character))]) :-
    text_file('😀', [encoding(Encoding)], _).

test(source_file, [forall(member(Encoding, [shift_jis, euc_jp, utf16le])), Child == サザエ]) :-
    format(atom(Text), '~w(波平, サザエ).~n', [Encoding]),
    text_file(Text, [encoding(Encoding), newline(dos)], File),
    consult(File),
    call(Encoding, 波平, Child).

:- end_tests(encodings).
