% library(writef).

written(Format, Arguments, Atom) :- swritef(String, Format, Arguments), atom_string(Atom, String).

:- begin_tests(writef).

test(terms, A == 'A b \'A b\' hi') :- written('%w %d %s', ['A b', 'A b', "hi"], A).
test(code_and_repeat, A == 'Axyxy') :- written('%n%r', [65, xy, 2], A).
test(padding, A == '[ab  ][  ab][  abc ][long]') :- written('[%4l][%4r][%6c][%2l]', [ab, ab, abc, long], A).
test(escapes, A == '\n\n\tA%\\') :- written('\\n\\l\\t\\65\\%\\\\', [], A).
test(as_it_stands, A == '%q \\z %w') :- written('%q \\z %w', [], A).
test(current_output, A == 'ab') :- with_output_to(atom(A), (writef(a), writef('%w', [b]))).
test(unbound, error(instantiation_error)) :- writef(_).

:- end_tests(writef).
