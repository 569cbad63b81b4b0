% catch/3, throw/1 and the errors of inline arithmetic.

:- begin_tests(exceptions).

three(1). three(2). three(3).
same(X, X).

descend(0) :- throw(bottom).
descend(N) :- M is N-1, descend(M), same(N, _).
divide(X, Y, Z) :- Z is X // Y.
less(X, Y) :- X < Y.
second_raises(1).
second_raises(2) :- throw(second).
retries(0, Caught, Caught) :- !.
retries(N, Caught0, Caught) :-
    catch(( N mod 2 =:= 0 -> throw(even(N)) ; Caught1 = Caught0 ), even(E), Caught1 = [E|Caught0]),
    M is N-1, retries(M, Caught1, Caught).
spin :- spin.

test(no_ball, all(X == [1,2,3])) :- catch(three(X), _, fail).
test(failure_passes, fail) :- catch(fail, _, true).
test(closes, Closed == true) :- call_cleanup(catch(same(_, _), _, true), Closed = true).
test(caught, B == f(1)) :- catch(throw(f(1)), B, true).
test(bindings_are_undone, true(var(X))) :- catch(( X = 1, throw(up) ), up, true).
test(earlier_bindings_stay, X == f(1)) :- same(X, f(Y)), Y = 1, catch(descend(5), bottom, true).
test(ball_keeps_bindings, B == got(1)) :- catch(( three(X), throw(got(X)) ), B, true).
test(ball_is_copied, B =@= f(V, V)) :- catch(throw(f(X, X)), B, true), X = 1.
test(boxed_ball, B == [1.5, 100000000000000000000]) :-
    catch(( X is 3/2.0, Y is 10^20, throw([X, Y]) ), B, garbage_collect).
test(cyclic_ball) :- X = f(X), catch(throw(X), B, true), B == X.
test(innermost_match, R == inner) :- catch(catch(throw(a), a, R = inner), a, R = outer).
test(mismatch_goes_on, R == outer) :- catch(catch(throw(a), b, R = inner), a, R = outer).
test(mismatch_binds_nothing, X-B =@= _-f(1, b)) :- catch(catch(throw(f(1, b)), f(X, a), true), B, true).
test(recovery_is_outside, throws(again)) :- catch(throw(once), _, throw(again)).
test(recovery_backtracks, all(X == [1,2,3])) :- catch(throw(up), up, three(X)).
test(recovery_fails, fail) :- catch(throw(up), up, fail).
test(recovery_cut_is_local, all(X == [1,2,3])) :- three(X), catch(throw(up), up, !).
test(throw_drops_choices, all(R == [caught])) :- catch(( three(_), throw(up) ), up, R = caught).
test(exited_catch_is_inactive, throws(late)) :- catch(three(_), _, true), throw(late).
test(exited_catch_does_not_recover, R == outer) :-
    catch(( catch(three(X), _, X = inner), throw(late(X)) ), late(1), R = outer).
test(reentered_catch_is_active, all(X == [1, caught])) :- catch(second_raises(X), second, X = caught).
test(through_frames, throws(bottom)) :- descend(100).
test(through_negation, throws(up)) :- \+ throw(up).
test(through_condition, throws(up)) :- ( throw(up) -> true ; true ).
test(through_findall, L == [1,2,3]) :-
    findall(X, ( three(X), catch(findall(Y, second_raises(Y), _), second, true) ), L).
test(in_a_loop, L == [2,4,6]) :- retries(6, [], L).
test(unbound_ball, error(instantiation_error)) :- same(B, _), throw(B).
test(bad_goal_is_caught, E == type_error(callable, 1)) :- same(G, 1), catch(G, error(E, _), true).

test(zero_divisor, error(evaluation_error(zero_divisor))) :- divide(1, 0, _).
test(unbound_operand, error(instantiation_error)) :- divide(_, 1, _).
test(operand_type, error(type_error(integer, 1.5))) :- divide(1.5, 1, _).
test(not_evaluable, error(type_error(evaluable, foo/0))) :- less(foo, 1).
test(builtin_context, error(instantiation_error, context(atom_length/2, _))) :- same(A, _), atom_length(A, _).

test(time_limit_stops_loop, throws(time_limit_exceeded)) :- call_with_time_limit(0.05, spin).
test(time_limit_stops_failure_loop, throws(time_limit_exceeded)) :- call_with_time_limit(0.05, ( repeat, fail )).
test(time_limit_not_reached, all(X == [1])) :- call_with_time_limit(1000, three(X)).
test(time_limit_after_a_longer_one, throws(time_limit_exceeded)) :-
    call_with_time_limit(1000, true), call_with_time_limit(0.05, spin).
test(time_limit_after_a_shorter_one, throws(time_limit_exceeded)) :-
    catch(call_with_time_limit(0.01, true), time_limit_exceeded, true), call_with_time_limit(0.05, spin).
test(inner_time_limit, R == inner) :-
    call_with_time_limit(1000, catch(call_with_time_limit(0.05, spin), time_limit_exceeded, R = inner)).

:- end_tests(exceptions).
