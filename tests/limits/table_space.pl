% Running out of table space or of stack leaves no table half filled, and gives the space back.

:- table answers/1, calls/1, growing/1, waiting/1, echo/1, square/2, last_of(_, last).

answers(0).
answers(N) :- answers(M), N is M+1.

calls(N) :- M is N+1, calls(M).

growing(Term) :- growing(f(Term, Term)).

waiting(N) :- repeat, waiting(N).

echo(_).

square(N, Square) :- Square is N*N.

last_of(Limit, N) :- between(1, Limit, N).

doubled(0, Term, Term) :- !.
doubled(Depth, Inner, Term) :- Less is Depth-1, doubled(Less, Inner+Inner, Term).

runaway(answers(_)).
runaway(calls(0)).
runaway(growing(a)).
runaway(waiting(_)).
runaway(echo(Term)) :- doubled(100, a, Term).

within(Bytes, Goal) :-
    abolish_all_tables,
    current_prolog_flag(table_space, Usual),
    setup_call_cleanup(set_prolog_flag(table_space, Bytes), once(Goal), set_prolog_flag(table_space, Usual)).

leaves_nothing :- \+ current_table(_, _), statistics(table_space_used, 0).

:- begin_tests(table_space).

test(runaway, forall(between(1, 5, Nth))) :-
    call_nth(runaway(Goal), Nth),
    catch(( within(1000000, Goal), fail ), error(resource_error(private_table_space), _), true),
    leaves_nothing.
test(stack, R == memory) :-
    abolish_all_tables,
    catch(calls(0), error(resource_error(R), _), true),
    leaves_nothing.
test(time_limit) :-
    abolish_all_tables,
    catch(call_with_time_limit(0.05, answers(_)), time_limit_exceeded, true),
    leaves_nothing.
test(complete_tables_count, throws(error(resource_error(private_table_space), _))) :-
    within(100000, forall(between(1, 100000, N), square(N, _))).
test(abolishing_frees) :-
    within(100000, forall(between(1, 100000, N), ( square(N, _), abolish_all_tables ))).
test(replaced_answers_take_no_space, N == 100000) :- within(10000, last_of(100000, N)).
test(bad_limit, [forall(member(Bytes, [-1, much, 1.0e9, 1000000000000])), throws(error(domain_error(_, _), _))]) :-
    set_prolog_flag(table_space, Bytes).

:- end_tests(table_space).
