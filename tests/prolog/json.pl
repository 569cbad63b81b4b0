% Reading and writing JSON.

:- use_module(support/scratch).
:- use_module(library(http/json)).

:- begin_tests(json).

test(values, Term == json([a=[1, -2500.0, 100000000000000000000], b=json([]), ''=[[], @(null), @(true), @(false)]])) :-
    atom_json_term('{"a": [1, -2.5e3, 100000000000000000000], /* c */ "b": {}, "": [[], null, true, false]} // d',
                   Term, []).

test(empty_array, Term == []) :- atom_json_term(Text, [], []), atom_json_term(Text, Term, []).

test(escapes, Term == '"/\\\n\té😀') :-
    atom_json_term('"\\"\\/\\\\\\n\\t\\u00e9\\ud83d\\ude00"', Term, []).

test(options, Term == json([k=["v", nil, yes]])) :-
    atom_json_term('{"k": ["v", null, true]}', Term, [string(codes), null(nil), true(yes)]).

test(invalid, [forall(member(Text, ['', '[1,]', '[1 2]', '{a: 1}', '{"a" 1}', '"a', '"\\x"', '"\\ud83d"', '1.', '1e999',
                                    nul, '[1]]', '/* 1', '{"a": 1]'])),
               error(syntax_error(_))]) :-
    atom_json_term(Text, _, []).

test(place_of_an_error, Line-Column == 2-2) :-
    catch(atom_json_term('[1,\n  oops]', _, []), error(syntax_error(_), stream(_, Line, Column, _)), true).

test(one_value_at_a_time, Terms == [json([a=1]), 2, done]) :-
    open_string('{"a":1}\n2\n', Stream),
    findall(Term, ( between(1, 3, _), json_read(Stream, Term, [end_of_file(done)]) ), Terms),
    close(Stream).

test(file, Term == json([名前=サザエ])) :-
    text_file('{"名前":\n"サザエ"}\n', [encoding(utf16le), newline(dos)], File),
    json_read_file(File, Term).

test(layout, [forall(laid_out(Width, Expected)), Text == Expected]) :-
    atom_json_term(Text, json([a=[1, 2.5], b-'x"\1\', c(@(null))]), [width(Width)]).

laid_out(0, '{"a":[1,2.5],"b":"x\\"\\u0001","c":null}').
laid_out(72, '{"a": [1, 2.5], "b": "x\\"\\u0001", "c": null}').
laid_out(20, '{\n  "a": [1, 2.5],\n  "b": "x\\"\\u0001",\n  "c": null\n}').

test(not_json, error(type_error(json_term, f(x)))) :-
    is_json_term(json([a=[b]])),
    \+ is_json_term([f(x)]),
    atom_json_term(_, [f(x)], []).

:- end_tests(json).
