% Lambda expressions.

:- begin_tests(yall).

twice(X, Y) :- Y is 2*X.

test(parameters, L == [2,4]) :- maplist([X,Y]>>twice(X, Y), [1,2], L).
test(three_parameters, S == 6) :- foldl([X,A,B]>>(B is A+X), [1,2,3], 0, S).
test(bound_variables_are_seen, L == [11,12]) :- N = 10, maplist([X,Y]>>(Y is X+N), [1,2], L).
test(other_variables_are_copied, true(var(Z))) :- maplist([X]>>(Z = X), [1,2]).
test(free_variable, Z == 1) :- maplist(Z/[X]>>(Z = X), [1,1]).
test(free_variable_is_shared, fail) :- maplist({Z}/[X]>>(Z = X), [1,2]).
test(extra_arguments, Y == 6) :- call([X]>>twice(X), 3, Y).
test(no_parameters, all(X == [a,b])) :- call({X}/[]>>member(X, [a,b])).
test(seven_arguments, T == t(1,2,3,4,5,6)) :- call([A,B,C,D,E,F,t(A,B,C,D,E,F)]>>true, 1,2,3,4,5,6, T).
test(parameter_mismatch, fail) :- call([a]>>true, b).
test(too_few_arguments, error(domain_error(lambda_parameters, _))) :- call([_,_]>>true, 1).
test(bad_parameters, error(type_error(list, foo))) :- call(foo>>true, 1).
test(closure, X-Y =@= 1-_) :- call({X}/(=(X-Y)), 1-2).
test(curried, L == [2,4]) :- maplist(\X^Y^twice(X, Y), [1,2], L).
test(curried_extra_arguments, L == [2,4]) :- maplist(\X^twice(X), [1,2], L).
test(cut_is_local, all(X == [1,2])) :- member(X, [1,2]), call([_]>>!, X).
test(is_lambda) :- is_lambda([X]>>p(X)), is_lambda({Y}/[]>>p(Y)), \+ is_lambda(p), \+ is_lambda(_).

:- end_tests(yall).
