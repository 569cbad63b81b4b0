% Reading terms in the ISO dialect.

:- begin_tests(reading).

reading(Text, Goal) :-
    setup_call_cleanup(open_string(Text, Stream), call(Goal, Stream), close(Stream)).

% Every term of a text, with error(Line, Column) for each syntax error.
items(Text, Items) :-
    reading(Text, rest_items(Items)).

rest_items(Items, Stream) :-
    catch(read(Stream, Item), error(syntax_error(_), stream(_, Line, Column, _)), Item = error(Line, Column)),
    (   Item == end_of_file
    ->  Items = []
    ;   Items = [Item|Rest], rest_items(Rest, Stream)
    ).

with_options(Term, Options, Stream) :-
    read_term(Stream, Term, Options).

complaint(Text, Message) :-
    catch(( term_to_atom(_, Text), Message = accepted ), error(syntax_error(Message), _), true).

mentions(Text, Words) :-
    complaint(Text, Message),
    once(sub_atom(Message, _, _, _, Words)).

reads('x - y - z', -(-(x, y), z)).
reads('x ^ y ^ z', ^(x, ^(y, z))).
reads('- 7', -7).
reads('-(7)', -(7)).
reads('3 -7', -(3, 7)).
reads('- - x', -(-(x))).
reads('\\+ (x, y)', \+(','(x, y))).
reads('g(*, [+|+], (=), {-})', g(*, '.'(+, +), =, {}(-))).
reads('[ ](x)', '[]'(x)).
reads('(x | y)', '|'(x, y)).
reads('m:n:g', :(m, :(n, g))).
reads('x \\== table', \==(x, table)).
reads('mode-fast', -(mode, fast)).
reads('dynamic as/2', dynamic(/(as, 2))).
reads('mode g(+, -)', mode(g(+, -))).
reads('0''z + 0'''''' + 0''\\n + 0'' ', 122 + 39 + 10 + 32).
reads('0x1F + 0o17 + 0b11', 31 + 15 + 3).
reads('2.5e-1', 0.25).
reads('"h""i"', [104, 34, 105]).
reads('''\\x3042\\\\101\\''', 'あA').
reads('x /* no. */ + % more.\n y', x + y).
reads('親子(波平,\x3000\サザエ)', '親子'('波平', 'サザエ')).

test(terms, [forall(reads(Text, Expected)), true(Term == Expected)]) :-
    term_to_atom(Term, Text).

test(large_integer, Term =:= 2^64) :-
    term_to_atom(Term, '18446744073709551616').

test(rejected, [forall(member(Text, ['x = y = z', 'g(', 'g(x))', '[x,]', 'g()', '1.0e999', '1r0', '''\\xD800\\''', '/* x'])),
                true(Message \== accepted)]) :-
    complaint(Text, Message).

test(other_dialect, forall(member(Text, ['x = +', 'g(x :- y)', 'x = \\+ y', '1e3', '''\\e''', '`x`', '1_000']))) :-
    mentions(Text, 'expects_dialect(swi)').

test(no_dialect_helps, fail) :-
    mentions('g(x y)', dialect).

test(messages, forall(member(Text-Words, ['g(x、y)'-'ideographic comma', 'g（x）'-'full-width parenthesis',
                                          'g (x)'-'no space', 'G(x)'-'call/N', 'g(''x)'-'not closed',
                                          'x :- y :- z'-'priority clash', 'g(x]'-'`,` or `)`']))) :-
    mentions(Text, Words).

test(recovery, Items == [one, error(2, 4), two, error(3, 3), three, error(5, 3), four, error(6, 4)]) :-
    items('one.\ng(x y, ''. ''). two.\nisn''t.\nthree.\ng(''\\q. ''). four.\nfive', Items).

test(stops_after_the_full_stop, Char == ' ') :-
    setup_call_cleanup(open_string('x. y', Stream), ( read(Stream, x), get_char(Stream, Char) ), close(Stream)).

test(variables, [Variables, Names, Singletons] == [[X, Y, Z, W], ['X'=X, '_Y'=Y, 'W'=W], ['_Y'=Y, 'W'=W]]) :-
    reading('g(X, _Y, _, W, X).',
            with_options(g(X, Y, Z, W, _), [variables(Variables), variable_names(Names), singletons(Singletons)])).

test(end_of_file, Term-Names == end_of_file-[]) :-
    reading(' % nothing', with_options(Term, [variable_names(Names)])).

test(double_quotes, Term == [h, i]) :-
    reading('"hi".', with_options(Term, [double_quotes(chars)])).

test(skipping_errors, Term == good) :-
    reading('b a d. good.', with_options(Term, [syntax_errors(dec10)])).

test(failing_on_errors, fail) :-
    reading('b a d. good.', with_options(_, [syntax_errors(fail)])).

test(term_position, Line-Offset == 2-6) :-
    reading('% 語\n  x.', with_options(_, [term_position(Position)])),
    stream_position_data(line_count, Position, Line),
    stream_position_data(char_count, Position, Offset).

test(subterm_positions,
     Positions == term_position(0, 14, 9, 10, [term_position(0, 8, 0, 1, [list_position(2, 7, [3-4], 5-6)]),
                                               parentheses_term_position(11, 14, 12-13)])) :-
    read_term_from_atom('語([a|B]) = (1)', _, [subterm_positions(Positions)]).

test(bad_option, error(domain_error(read_option, colour(red)))) :-
    reading('x.', with_options(_, [colour(red)])).

test(partial_options, error(instantiation_error)) :-
    reading('x.', with_options(_, [variables(_)|_])).

test(output_stream, error(permission_error(input, stream, user_output))) :-
    read(user_output, _).

test(atom_to_term, Bindings == ['P'=P, 'Q'=Q]) :-
    atom_to_term('g(P, Q, P)', g(P, Q, _), Bindings).

test(conversion, [setup(( char_conversion('、', ','), char_conversion(q, z), set_prolog_flag(char_conversion, on) )),
                  cleanup(( set_prolog_flag(char_conversion, off), char_conversion('、', '、'), char_conversion(q, q) )),
                  true(Items-From == [g(z, q, 113, z), z]-['、', ','])]) :-
    items('g(q、''q''、0''q、q). % it''s\nq.', Items),
    findall(Char, current_char_conversion(Char, ','), Found),
    reverse(Found, From).

test(conversion_of_no_character, error(representation_error(character))) :-
    char_conversion(ab, c).

:- end_tests(reading).
