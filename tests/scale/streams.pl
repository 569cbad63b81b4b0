% Files larger than any buffer.

:- use_module('../prolog/support/scratch').

count_lines(Stream, Line, Count0, Count) :-
    read_line_to_codes(Stream, Codes),
    (   Codes == end_of_file
    ->  Count = Count0
    ;   Codes == Line,
        Count1 is Count0+1,
        count_lines(Stream, Line, Count1, Count)
    ).

codes(Count0, Count) --> [_], !, { Count1 is Count0+1 }, codes(Count1, Count).
codes(Count, Count) --> [].

:- begin_tests(big_files).

% Lines of odd length put every kind of character, and CR LF, across a buffer's end.
test(characters_across_buffers, [forall(member(Encoding, [utf8, utf16le, shift_jis, euc_jp])), Count == 70000]) :-
    writing(File, [encoding(Encoding), newline(dos)], Out, forall(between(1, 70000, _), write(Out, 'a親の\n'))),
    reading(File, [], In, count_lines(In, "a親の", 0, Count)),
    format(atom(Command), 'cat ~w', [File]),
    reading(pipe(Command), [], Pipe, count_lines(Pipe, "a親の", 0, Count)).

test(encoding_shows_late, Term == サザエ) :-
    writing(File, [encoding(shift_jis)], Out, ( tab(Out, 1000000), write(Out, 'サザエ.') )),
    reading(File, [], In, read(In, Term)).

test(lazy_list, Count == 3000000) :-
    writing(File, [], Out, tab(Out, 3000000)),
    phrase_from_file(codes(0, Count), File).

test(csv_rows, Count == 200000) :-
    writing(File, [], Out, forall(between(1, 200000, N), format(Out, '~d;"a~nb"~n', [N]))),
    aggregate_all(count, csv_read_file_row(File, row(_, 'a\nb'), []), Count).

test(deep_json, Written == Text) :-
    format(atom(Text), '~*c~*c', [200000, 0'[, 200000, 0']]),
    atom_json_term(Text, Term, []),
    atom_json_term(Written, Term, [width(0)]).

:- end_tests(big_files).
