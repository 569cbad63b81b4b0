% Control constructs, clause selection and the variables that live across calls and branches.

:- begin_tests(control).

three(1). three(2). three(3).
same(X, X).

first(X) :- three(X), !.
first(none).
cut_between(X, Y) :- three(X), !, three(Y).
cut_twice(X, Y) :- three(X), !, three(Y), Y > 1, !.
cut_in_then(X) :- three(X), ( X > 1 -> ! ; true ).
cut_in_then(last).
cut_in_else(X) :- three(X), ( X < 2 -> true ; ! ).
cut_in_else(last).
cut_in_disjunction(X) :- ( X = 1 ; X = 2, ! ; X = 3 ).
cut_in_disjunction(last).
cut_in_condition(X) :- ( three(X), !, X > 1 -> true ; X = none ).
cut_in_condition(last).
cut_in_soft_condition(X) :- ( three(X), ! *-> true ; X = none ).
cut_in_soft_condition(last).
cut_in_soft_then(X) :- ( three(X) *-> X > 1, ! ; true ).
cut_in_soft_then(last).
cut_in_negation(X) :- three(X), \+ ( !, fail ).
cut_in_call(X) :- call(( three(X), ! )).
cut_in_call(last).
cut_as_variable(Cut, X) :- three(X), Cut.
cut_in_catch(X) :- catch(( three(X), ! ), _, true).
cut_in_catch(last).
cut_in_later_clause(1).
cut_in_later_clause(2) :- same(_, _), !.
cut_in_later_clause(3).

kind(a, atom). kind(1, integer). kind(1.0, float). kind([], nil). kind([_|_], list).
kind(f(_), one). kind(_, anything). kind(f(_, _), two). kind(100000000000000000000, big). kind(a, again).

sign(X, negative) :- X < 0.
sign(X, zero) :- X =:= 0.
sign(X, positive) :- X > 0.
overlap(X, low) :- X =< 5.
overlap(X, high) :- X >= 5.
type(X, var) :- var(X).
type(X, atomic) :- atomic(X).
type(X, callable) :- callable(X).
type(X, number) :- number(X).

binds_then_fails(a, b, X) :- X > 5.
binds_then_fails(c, _, _).
repeated(X, f(X, Y), [Y|X]).
rotate(0, A, B, C, [A,B,C]) :- !.
rotate(N, A, B, C, R) :- M is N-1, rotate(M, B, C, A, R).
wide(A, B, C, D, E, F, G, H, I, J, K, L, R) :- listed(L, K, J, I, H, G, F, E, D, C, B, A, R).
listed(A, B, C, D, E, F, G, H, I, J, K, L, [A,B,C,D,E,F,G,H,I,J,K,L]).
first_in_branch(C, R) :- ( C == a -> X = 1 ; C == b -> same(Y, 2) ; true ), garbage_collect, R = X-Y.
local_to_branches(R) :- ( same(X, 1), R = X ; same(X, 2), R = X ; R = f(X, X) ).
outlives_frame(R) :- same(X, Y), pair(X, Y, R).
pair(X, Y, X-Y).
after_negation(R) :- \+ \+ same(X, 1), R = f(X).
power(0, P, P) :- !.
power(N, P0, P) :- P1 is P0*3, M is N-1, power(M, P1, P).
successor(X, Y) :- Y is X+1.
even(0).
even(N) :- N > 0, M is N-1, odd(M).
odd(N) :- N > 0, M is N-1, even(M).

closes(Goal) :- call_cleanup(Goal, Closed = true), ( Closed == true -> true ; !, fail ).

cut_case(first, [1]).
cut_case(cut_in_then, [1,2]).
cut_case(cut_in_else, [1,2]).
cut_case(cut_in_disjunction, [1,2]).
cut_case(cut_in_condition, [none,last]).
cut_case(cut_in_soft_condition, [1,last]).
cut_case(cut_in_soft_then, [2]).
cut_case(cut_in_negation, [1,2,3]).
cut_case(cut_in_call, [1,last]).
cut_case(cut_as_variable(!), [1,2,3]).
cut_case(cut_in_catch, [1,last]).
cut_case(cut_in_later_clause, [1,2]).

% Each body is run through call/1 and as the body of an asserted clause.
body(X, ( three(X), X > 1 ), [2,3]).
body(X, ( X = a ; three(X) ), [a,1,2,3]).
body(X, ( three(X), ! ; X = a ), [1]).
body(X, ( three(X) -> true ; X = a ), [1]).
body(X, ( fail -> X = a ; three(X) ), [1,2,3]).
body(X, ( true -> three(X) ), [1,2,3]).
body(_, ( fail -> true ), []).
body(X, ( ( fail -> X = a ), true ; X = b ), [b]).
body(X, ( three(X) *-> true ; X = a ), [1,2,3]).
body(X, ( three(X) *-> X > 5 ; X = a ), []).
body(X, ( fail *-> true ; X = a ), [a]).
body(X, ( three(X) *-> true ), [1,2,3]).
body(X, ( three(X), \+ X = 2 ), [1,3]).
body(X, ( three(X), ( ( X = 1 ; X = 3 ) -> true ; fail ) ), [1,3]).
body(X, ( three(X), ( ( X > 1 -> X < 3 ; fail ) -> fail ; true ) ), [1,3]).
body(X, ( G = !, three(X), G ), [1,2,3]).
body(X, ( once(three(X)) ; X = a ), [1,a]).
body(X, ( ignore(three(X)) ; ignore(fail), X = a ), [1,a]).
body(X, ( repeat, three(X), X > 2, ! ), [3]).

:- dynamic(asserted/1).

test(cut, [forall(cut_case(P, Expected)), all(X == Expected)]) :- call(P, X).
test(choices_after_cut, all(X-Y == [1-1, 1-2, 1-3])) :- cut_between(X, Y).
test(second_cut, all(X-Y == [1-2])) :- cut_twice(X, Y).
test(cut_leaves_caller_alone, all(X-Y == [1-1, 2-1, 3-1])) :- three(X), first(Y).
test(called_body, [forall(body(X, Body, Expected)), all(X == Expected)]) :- call(Body).
test(asserted_body, [forall(body(X, Body, Expected)), cleanup(retractall(asserted(_))), all(Y == Expected)]) :-
    assertz((asserted(X) :- Body)), asserted(Y).

test(index,
     [ forall(member(Key-Expected,
                     [ a-[atom,anything,again], b-[anything], 1-[integer,anything], 1.0-[float,anything],
                       []-[nil,anything], [x]-[list,anything], f(x)-[one,anything],
                       f(x,y)-[anything,two], 100000000000000000000-[anything,big] ])),
       all(K == Expected)
     ]) :-
    kind(Key, K).
test(index_unbound, N == 10) :- findall(K, kind(_, K), Ks), length(Ks, N).
test(index_second_argument, all(X == [1.0])) :- kind(X, float).
test(index_closes) :- closes(three(1)), closes(three(2)), \+ closes(three(_)).
test(guards, all(S == [negative, zero, zero, positive, positive])) :-
    member(X, [-1, 0, 0.0, 1+1, 100000000000000000000]), sign(X, S).
test(overlapping_guards, all(R == [low, high])) :- overlap(5, R).
test(guard_error, error(instantiation_error)) :- sign(_, _).
test(type_guards, all(T == [var, atomic, callable, atomic, number, callable])) :-
    member(X, [_, a, 1.5, [a]]), type(X, T).
test(head_bindings_are_undone, A-B =@= c-_) :- binds_then_fails(A, B, 1).
test(head_builds, B-C =@= f(1, Y)-[Y|1]) :- repeated(1, B, C).
test(head_matches, fail) :- repeated(1, f(1, 2), [3|1]).
test(head_aliases, A-B == 1-1) :- repeated(A, f(B, B), [1|_]).
test(arguments_rotate, R == [b,c,a]) :- rotate(100, a, b, c, R).
test(many_arguments, R == [12,11,10,9,8,7,6,5,4,3,2,1]) :- wide(1,2,3,4,5,6,7,8,9,10,11,12, R).
test(variable_first_seen_in_branch, all(R =@= [1-_, _-2, _-_])) :- member(C, [a,b,c]), first_in_branch(C, R).
test(variable_local_to_branches, all(R =@= [1, 2, f(X, X)])) :- local_to_branches(R).
test(variable_outlives_frame, R =@= X-X) :- outlives_frame(R), garbage_collect.
test(variable_after_negation, R =@= f(_)) :- after_negation(R).
test(loop_overflows_into_big_integers, P == 717897987691852588770249) :- power(50, 1, P).
test(arithmetic_on_any_number, all(Y == [2, 2.5, 7, 1152921504606846976, 9223372036854775808])) :-
    member(X, [1, 1.5, 2*3, 1152921504606846975, 9223372036854775807]), successor(X, Y).
test(mutual_recursion, nondet) :- even(100), \+ odd(100).

test(call_adds_arguments, R == a-b) :- call(pair(a), b, R).
test(call_eight, R == [1,2,3,4,5,6,7,8,9,10,11,12]) :- call(listed(1,2,3,4,5,6), 7,8,9,10,11,12, R).
test(call_builds_control, all(X == [1,2])) :- call(;, X = 1, X = 2).
test(call_of_call, X == 1) :- call(call, call, same(1), X).
test(call_qualified, all(X == [a,b])) :- call(lists:member(X), [a,b]).
test(call_unbound, error(instantiation_error)) :- same(G, _), call(G).
test(call_number, error(type_error(callable, 1))) :- same(G, 1), call(G, a).
test(call_checks_before_running, error(type_error(callable, (fail, 1)))) :- same(G, (fail, 1)), call(G).
test(call_unknown, error(existence_error(procedure, _:no_such_predicate/1))) :- call(no_such_predicate, a).

test(between, all(X == [-1,0,1])) :- between(-1, 1, X).
test(between_checks) :- between(1, 3, 3), \+ between(1, 3, 4), \+ between(2, 1, _), closes(between(1, 1, _)).
test(between_unbounded, X == 3) :- between(1, inf, X), X > 2, !.
test(between_type, error(type_error(integer, a))) :- between(1, a, _).
test(findall_copies, L =@= [f(A, A), f(B, B)]) :- findall(f(X, X), member(_, [a,b]), L).
test(findall_nests, L == [[1], [1,2], [1,2,3]]) :- findall(Ys, ( three(X), findall(Y, between(1, X, Y), Ys) ), L).
test(findall_tail, L == [1,2,3|T]) :- findall(X, three(X), L, T).
test(findall_result_type, error(type_error(list, [a|b]))) :- findall(X, three(X), [a|b]).
test(forall, true(var(X))) :- forall(three(X), X < 4), \+ forall(three(X), X < 3), forall(fail, fail).

test(findall_with_tail_checks_its_list, error(type_error(list, [a|b]))) :-
    findall(X, X = a, [a|b], _).

test(call_is_a_meta_predicate, Declaration == call(2, ?, ?)) :-
    predicate_property(call(_, _, _), meta_predicate(Declaration)).

:- end_tests(control).
