% Reading and writing terms that are very long or very deep.

:- begin_tests(syntax_scale).

survives(Term) :-
    term_string(Term, Text),
    term_string(Back, Text),
    Back == Term.

nested(0, _, Term, Term) :- !.
nested(Depth, Shape, Inner, Term) :-
    wrap(Shape, Inner, Outer),
    Rest is Depth - 1,
    nested(Rest, Shape, Outer, Term).

wrap(argument, Term, g(Term, x)).
wrap(element, Term, [Term]).
wrap(left, Term, Term + 1).
wrap(right, Term, (x, Term)).
wrap(prefix, Term, - Term).
wrap(shared, Term, g(Term, Term)).

test(long_list_through_a_file, [setup(tmp_file(list, File)), cleanup(delete_file(File))]) :-
    numlist(1, 10000000, List),
    setup_call_cleanup(open(File, write, Out), write_term(Out, List, [fullstop(true)]), close(Out)),
    setup_call_cleanup(open(File, read, In), read(In, Back), close(In)),
    Back == List.

test(deep_terms, forall(member(Shape, [argument, element, left, right, prefix]))) :-
    nested(1000000, Shape, x, Term),
    survives(Term).

test(many_variables, Count == 200000) :-
    length(Variables, 200000),
    term_string(Variables, Text),
    term_string(_, Text, [variable_names(Names)]),
    length(Names, Count).

test(endless_text_can_be_stopped, throws(time_limit_exceeded)) :-
    nested(100, shared, x, Term),
    call_with_time_limit(0.05, term_string(Term, _)).

:- end_tests(syntax_scale).
