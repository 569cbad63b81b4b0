% Seeded random input for the reader, the writer, the decoders and format/2. Each check prints the input
% that it fails on. An error term is a fine answer to nonsense.

:- module(random_texts, [survives/2]).

%! survives(+Check, +Seed)
%  Check is reader, writer, decoder, data or format.
survives(Check, Seed) :-
    set_random(seed(Seed)),
    once(input(Check, Input)),
    (   holds(Check, Input) -> true ; format('~w fails on ~k~n', [Check, Input]), fail ).

input(reader, Text) :-
    pieces([ a, 'f(', '(', ')', '[', ']', '{', '}', ',', '|', ' ', ' ', '\n', '\'', '"', '`', \, '\\x', '\\u', '0',
             '0\'', '0x', '1', '16\'', '1.5', e, 'E+', '999', r, 'Inf', 'NaN', -, -, +, *, ^, :-, \+, ;, ->, dynamic, mod,
             'X', '_', '.', '/*', '*/', '%', '語', '、', '\x3000\', '\0\', '\x301\', 'É', '😀', '$VAR', '[]', '{}' ], 7, Text).
input(writer, Term) :- term(3, [_, _], Term).
input(decoder, Encoding-(Mark-Padding-Tail)) :-
    random_member(Encoding, [auto, auto, utf8, utf16le, utf16be, utf32le, shift_jis, euc_jp, gbk, euc_kr, ascii,
                             iso_latin_1, windows_1252]),
    random_member(Mark, [[], [], [], [0xEF, 0xBB, 0xBF], [0xFF, 0xFE], [0xFE, 0xFF], [0xFF, 0xFE, 0, 0]]),
    % Some of the bytes lie across the end of a buffer.
    random_member(Padding, [0, 0, 0, 0, 0, 4090, 8185, 65530]),
    some(byte, 14, Tail).
input(data, Text) :-
    pieces([ '{', '}', '[', ']', '"', '"a"', :, ',', ',', \, '\\u', d83d, dc00, '0', -, '1', '.', e, '999', true, null,
             ' ', '\n', '\r', ;, '語' ], 9, Text).
input(format, Format-Arguments) :-
    some(directive, 4, Directives),
    pairs_keys_values(Directives, Texts, Lists),
    atomic_list_concat(Texts, Format),
    append(Lists, Arguments).

some(Maker, Most, Items) :- random_between(1, Most, Count), length(Items, Count), maplist(Maker, Items).

one_of(Items, Item) :- random_member(Item, Items).

pieces(Pieces, Most, Text) :- some(one_of(Pieces), Most, Chosen), atomic_list_concat(Chosen, Text).

byte(Byte) :-
    (   maybe -> random_between(0, 255, Byte)
    ;   random_member(Byte, [0, 0, 10, 13, 0'a, 0'0, 0x81, 0x8E, 0x8F, 0xA4, 0xD8, 0xDC, 0xE3, 0xF0, 0xBF, 0xFD, 0xFF])
    ).

code(Code) :-
    random_member(Low-High, [0-0x7F, 0x20-0x7E, 0x80-0x3FF, 0x2000-0x30FF, 0xE000-0xFFFF, 0x10000-0x10FFFF]),
    random_between(Low, High, Code).

word(Name) :-
    (   maybe -> some(code, 3, Codes), atom_codes(Name, Codes)
    ;   findall(Operator, current_op(_, _, Operator), Operators), random_member(Name, [[], {}, '.', -, -|Operators])
    ).

numeral(Number) :-
    random_between(-1074, 1000, Exponent), random_between(0, 130, Bits),
    random_member(Sign, [1, -1]),
    random_member(Size, [random_float * 2.0 ** Exponent, random(1 << Bits), 1 << Bits, 0, 0.0, rdiv(Bits, 7)]),
    Number is Sign * Size.

term(Depth, Variables, Term) :-
    (   Depth > 0, maybe(0.7)
    ->  word(Name), Less is Depth - 1, some(term(Less, Variables), 2, Arguments), Term =.. [Name|Arguments]
    ;   random_member(Maker, [word, word, numeral, one_of(Variables)]), call(Maker, Term)
    ).

directive(Text-Arguments) :-
    random_member(Count-Before, [''-[], ''-[], ''-[], '0'-[], '1'-[], '7'-[], '37'-[], '400'-[], '`語'-[], '`\t'-[],
                                 '`\x301\'-[], '99999999999999999999'-[], (*)-[3], (*)-[-1], (*)-[1099511627776], (:)-[]]),
    random_member(Letter-Makers,
                  [ ~ - [], n-[], 'N'-[], t-[], t-[], '|'-[], '|'-[], (+)-[], (+)-[], a-[word], c-[code], d-[numeral],
                    'D'-[numeral], e-[numeral], f-[numeral], g-[numeral], 'I'-[numeral], r-[numeral], i-[word],
                    k-[term(2, [a])], p-[term(2, [a])], q-[term(2, [a])], s-[some(code, 3)], w-[word], (@)-[=(write(a))],
                    'W'-[term(2, [a]), =([max_depth(2), quoted(true)])], '語'-[], ''-[] ]),
    maplist([Maker, Argument]>>( maybe(0.9) -> call(Maker, Argument) ; term(1, [a], Argument) ), Makers, After),
    random_member(Plain, ['', '', a, '語', '\n', '\t', '\b']),
    atomic_list_concat([Plain, ~, Count, Letter], Text),
    append(Before, After, Arguments).

holds(reader, Text) :-
    outcome(term_to_atom(Term, Text), Outcome),
    (   Outcome == true -> holds(writer, Term) ; Outcome = syntax_error(_) ).
holds(writer, Term) :-
    forall(member(Options, [[quoted(true)], [quoted(true), ignore_ops(true)], [quoted(true), spacing(next_argument)]]),
           ( format(atom(Text), '~W', [Term, Options]), catch(term_to_atom(Back, Text), _, fail), Back =@= Term )).
holds(decoder, Encoding-(Mark-Padding-Tail)) :-
    tmp_file(bytes, File),
    setup_call_cleanup(open(File, write, Bytes, [encoding(octet)]),
                       ( put_codes(Mark, Bytes), format(Bytes, '~*c', [Padding, 0'a]), put_codes(Tail, Bytes) ),
                       close(Bytes)),
    maplist(decoded(File, Encoding), [whole, peeking(Padding), terms], [Whole, Peeked, _]),
    delete_file(File),
    Whole == Peeked,
    Whole \= existence_error(_, _).
holds(data, Text) :-
    outcome(( open_string(Text, Stream), call_cleanup(csv_read_stream(Stream, _, []), close(Stream)) ), _),
    outcome(atom_json_term(Text, Term, []), Outcome),
    (   Outcome == true -> atom_json_term(Written, Term, [as(atom)]), atom_json_term(Written, Back, []), Back == Term
    ;   Outcome = syntax_error(_)
    ).
holds(format, Format-Arguments) :-
    outcome(format(atom(Direct), Format, Arguments), Outcome),
    outcome(with_output_to(atom(Captured), format(Format, Arguments)), Outcome),
    Direct =@= Captured.

put_codes(Codes, Stream) :- forall(member(Code, Codes), put_code(Stream, Code)).

% The formal term of Goal's error, or else true or false.
outcome(Goal, Outcome) :-
    catch(( Goal -> Found = true ; Found = false ), error(Found, _), true),
    Outcome = Found.

decoded(File, Encoding, Way, Result) :-
    (   Encoding == auto -> Options = [] ; Options = [encoding(Encoding)] ),
    outcome(setup_call_cleanup(open(File, read, In, Options), read_as(Way, In, Codes), close(In)), Outcome),
    (   Outcome == true -> Result = Codes ; Result = Outcome ).

read_as(whole, In, Codes) :- read_string(In, _, String), string_codes(String, Codes).
read_as(peeking(Padding), In, Codes) :-
    Count is Padding // 4,
    read_string(In, Count, Start), string_codes(Start, First), append(First, Rest, Codes), peeked(In, Rest).
read_as(terms, In, []) :-
    between(1, 20, _), outcome(read(In, Term), _), Term == end_of_file, !.

peeked(In, Codes) :-
    peek_code(In, Code), get_code(In, Code),
    (   Code == -1 -> Codes = [] ; Codes = [Code|Rest], peeked(In, Rest) ).
