% Constraints that are solved leave nothing behind, so these loops run in a small stack.

:- use_module(library(clpfd)).

:- begin_tests(constraint_memory).

rounds(0, _, State, State) :- !.
rounds(Count, Goal, State0, State) :- call(Goal, State0, State1), Fewer is Count - 1, rounds(Fewer, Goal, State1, State).

separate(Total0, Total) :-
    [X, Y] ins 1..5, X #< Y, X + Y #= 6, all_distinct([X, Y]), once(label([X, Y])), Total is Total0 + X.

% Each variable is constrained by the one before it, which is then fixed.
sliding(Previous, Next) :- Next in 0..9, Next #\= Previous, Next + Previous #> 0, once(indomain(Previous)).

% One variable outlives all the constraints on it.
lasting(Top, Top) :- X in 0..5, X #< Top, X #\= Top, all_different([X, Top]), X = 1.

test(separate_problems, Total == 100000) :- rounds(100000, separate, 0, Total).
test(sliding_window, true(fd_var(Last))) :- First in 0..9, rounds(100000, sliding, First, Last).
test(lasting_variable, Domain == 2..100) :- Top in 0..100, rounds(100000, lasting, Top, _), fd_dom(Top, Domain).
test(huge_graph, [forall(member(Name, [all_distinct, circuit])), error(resource_error(memory))]) :-
    length(Variables, 20000), Variables ins 1..19999, call(Name, Variables).
test(long_propagation, fail) :- [X, Y] ins 0..3000000, X #< Y, member(_, [a, b]), Y #< X.

:- end_tests(constraint_memory).
