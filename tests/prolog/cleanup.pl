% When setup_call_cleanup/3 runs its cleanup, and what becomes of failures and exceptions.

:- begin_tests(cleanup).

:- dynamic(noted/1).
note(Event) :- assertz(noted(Event)).

% Events are the notes that Goal makes until it has no more solutions, and any ball it throws.
events(Goal, Events) :-
    retractall(noted(_)),
    catch(forall(Goal, true), Ball, note(caught(Ball))),
    findall(Event, noted(Event), Events).

two(1). two(2).
guarded(Name, Goal) :- setup_call_cleanup(true, Goal, note(Name)).
cut_by_caller :- guarded(cleanup, two(_)), note(before), !, note(after).
cut_by_condition :- ( guarded(cleanup, two(_)) -> note(then) ; note(else) ).
cut_two :- guarded(first, two(_)), guarded(second, two(_)), !, note(after).
cut_keeps_variables(T) :- U = f(X, 1.5), setup_call_cleanup(true, two(X), garbage_collect), !, T = U.

case(( setup_call_cleanup(note(setup), note(goal), note(cleanup)), note(after) ), [setup, goal, cleanup, after]).
case(( guarded(cleanup, fail) ; note(after) ), [cleanup, after]).
case(guarded(cleanup, throw(up)), [cleanup, caught(up)]).
case(( guarded(cleanup, two(X)), note(X) ), [1, cleanup, 2]).
case(( guarded(cleanup, ( true ; fail )), note(answer) ), [answer, cleanup]).
case(( guarded(cleanup, two(_)), throw(up) ), [cleanup, caught(up)]).
case(cut_by_caller, [before, cleanup, after]).
case(cut_by_condition, [cleanup, then]).
case(cut_two, [second, first, after]).
case(( once(guarded(cleanup, two(_))), note(after) ), [cleanup, after]).
case(( \+ guarded(cleanup, two(_)) ; note(after) ), [cleanup, after]).
case(( guarded(cleanup, ( two(_), ! )), note(after) ), [cleanup, after]).
case(guarded(outer, guarded(inner, throw(up))), [inner, outer, caught(up)]).
case(once(guarded(outer, guarded(inner, two(_)))), [inner, outer]).
case(catch(guarded(cleanup, throw(up)), up, note(recovery)), [cleanup, recovery]).
case(guarded(cleanup, catch(throw(up), up, note(recovery))), [recovery, cleanup]).
case(setup_call_cleanup(fail, note(goal), note(cleanup)), []).
case(setup_call_cleanup(throw(up), note(goal), note(cleanup)), [caught(up)]).
case(setup_call_cleanup(two(X), note(goal(X)), note(cleanup(X))), [goal(1), cleanup(1)]).
case(( call_cleanup(true, fail), note(after) ), [after]).
case(( call_cleanup(true, two(_)), note(after) ), [after]).
case(call_cleanup(true, throw(late)), [caught(late)]).
case(call_cleanup(fail, throw(late)), [caught(late)]).
case(once(call_cleanup(two(_), throw(late))), [caught(late)]).
case(call_cleanup(throw(early), throw(late)), [caught(early)]).
case(call_cleanup(throw(up), ( catch(throw(own), own, true), note(cleanup) )), [cleanup, caught(up)]).
case(call_with_time_limit(0.2, guarded(cleanup, ( repeat, fail ))), [cleanup, caught(time_limit_exceeded)]).

test(order, [forall(case(Goal, Expected)), Events == Expected]) :- events(Goal, Events).
test(cleanup_sees_answer, Y == 1) :- call_cleanup(X = 1, Y = X).
test(cut_keeps_variables, T == f(1, 1.5)) :- cut_keeps_variables(T).
test(unbound_cleanup, error(instantiation_error)) :- setup_call_cleanup(true, true, _).
test(setup_may_bind_the_cleanup, X == done) :- setup_call_cleanup(Cleanup = (X = done), true, Cleanup).
test(failed_setup_needs_no_cleanup, fail) :- setup_call_cleanup(fail, true, _).
test(bad_goal_still_cleans, Events = [cleanup, caught(error(instantiation_error, _))]) :-
    events(guarded(cleanup, _), Events).
test(exited_catch_stays_exited, throws(up)) :-
    catch(call_cleanup(call_cleanup(repeat, true), true), _, throw(caught)),
    throw(up).
test(exited_catch_behind_a_running_one, throws(up)) :-
    catch(call_cleanup(repeat, true), _, throw(caught)),
    catch(call_cleanup(throw(up), true), other, true).

:- end_tests(cleanup).
