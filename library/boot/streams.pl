% The stream predicates that call a goal.

:- meta_predicate(with_output_to(?, 0)).

%! with_output_to(+Sink, :Goal)
%  Runs Goal once, and makes its output the atom(A), string(S), codes(Cs), codes(Cs, Tail),
%  chars(Cs) or chars(Cs, Tail) that Sink is.
with_output_to(Sink, Goal) :-
    setup_call_cleanup(
        '$begin_capture'(Sink, Previous, Memory),
        '$capture'(Goal, Memory, Sink),
        '$end_capture'(Previous, Memory)).

'$capture'(Goal, Memory, Sink) :-
    call(Goal),
    !,
    '$captured'(Memory, Sink).
