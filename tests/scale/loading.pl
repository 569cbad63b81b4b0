% Loading large programs.

load_written(Writer) :-
    tmp_file(large, File),
    setup_call_cleanup(open(File, write, Out), call(Writer, Out), close(Out)),
    call_cleanup(consult(File), delete_file(File)).

facts(Out) :- forall(between(1, 300000, N), format(Out, 'row(~d, k~d, f(~d)).~n', [N, N, N])).

predicates(Out) :- forall(between(1, 20000, N), ( M is N - 1, format(Out, 'p~d :- p~d.~n', [N, M]) )).

long_rule(Out) :- write(Out, 'many --> '), forall(between(1, 50000, _), write(Out, 'one, ')), write(Out, '[].\n').

p0.

one --> [1].

:- begin_tests(large_programs).

test(many_facts, X == f(299999)) :- load_written(facts), row(_, k299999, X).
test(many_predicates) :- load_written(predicates), p20000.
test(long_grammar_rule, N == 50000) :- load_written(long_rule), phrase(many, List), length(List, N).

:- end_tests(large_programs).
