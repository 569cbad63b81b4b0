% Grammars over files and pipes.

:- use_module(support/scratch).
:- use_module(library(pure_input)).

anything([]) --> [].
anything([Code|Codes]) --> [Code], anything(Codes).

:- begin_tests(pure_input).

test(all_answers, all(Before == ["a", "a,親"])) :-
    text_file('a,親,c', File),
    phrase_from_file(( anything(Before), ",", anything(_) ), File).

test(must_reach_the_end, fail) :-
    text_file(ab, File),
    phrase_from_file("a", File).

test(backtracking_on_a_pipe) :-
    reading(pipe('printf ab'), [], Stream, phrase_from_stream(( "abc" ; "ab" ), Stream)).

test(location, Place == [2, 1, 4, 4]) :-
    text_file('ab\ncd\n', File),
    catch(phrase_from_file(( "ab\nc", lazy_list_character_count(Count), { nb_setval(count, Count) }, syntax_error(oops) ), File),
          error(syntax_error(oops), file(File, Line, Column, Chars)), true),
    nb_getval(count, Counted),
    Place = [Line, Column, Chars, Counted].

:- end_tests(pure_input).
