% library(compatibility).

:- begin_tests(compatibility).

test(call_det, all(X-D == [a-false, b-true])) :- call_det(member(X, [a,b]), D).
test(catch_with_backtrace, B == up) :- catch_with_backtrace(throw(up), B, true).
test(if, all(X == [a,b,none])) :- member(L, [[a,b], []]), if(member(X, L), true, X = none).
test(for, all(X == [1,2])) :- for(X, 1, 2).
test(simple) :- simple(_), simple(1), \+ simple([a]).
test(concat, [A,B,C] == [ab, a1, [x,y]]) :- concat(a, b, A), concat_atom([a,1], B), concat_atom(C, -, 'x-y').
test(checklist) :- checklist(atom, [a]), \+ checklist(atom, [a,1]).
test(nth, X == a) :- nth(1, [a,b], X).
test(remove_duplicates, S == [b,a]) :- remove_duplicates([b,a,b], S).

ending(Goal, After, Ending) :-
    nb_setval(ending, none),
    catch(ignore((setup_call_catcher_cleanup(true, Goal, How, nb_setval(ending, How)), After)), _, true),
    nb_getval(ending, Ending).

test(catcher_exit, E == exit) :- ending(true, throw(up), E).
test(catcher_last_answer, E == exit) :- ending((true ; true), fail, E).
test(catcher_fail, E == fail) :- ending((true ; fail), fail, E).
test(catcher_cut, E == !) :- ending(repeat, true, E).
test(catcher_exception, E == exception(up)) :- ending((true ; throw(up)), fail, E).
test(catcher_external, E == external_exception(up)) :- ending(repeat, throw(up), E).
test(catcher_differs) :- setup_call_catcher_cleanup(true, true, fail, throw(ran)).

:- end_tests(compatibility).
