% bagof/3 and setof/3.

:- begin_tests(bagof).

likes(mia, tea, 3). likes(ken, rum, 1). likes(mia, jam, 2). likes(ken, jam, 1). likes(mia, tea, 4).
shape(1, f(_, _)). shape(2, f(X, X)). shape(3, f(_, _)). shape(4, f(X, X)). shape(5, g).

test(keeps_order_and_duplicates, L == [b,a,b]) :- bagof(X, member(X, [b,a,b]), L).
test(set_is_sorted, L == [a,b]) :- setof(X, member(X, [b,a,b]), L).
test(no_solution, fail) :- bagof(_, fail, _).
test(no_solution_with_free_variable, fail) :- setof(X, likes(X, gin, _), _).
test(groups, all(P-L == [ken-[rum,jam], mia-[tea,jam,tea]])) :- bagof(F, N^likes(P, F, N), L).
test(two_free_variables, all(P-F-L == [ken-jam-[1], ken-rum-[1], mia-jam-[2], mia-tea-[3,4]])) :-
    setof(N, likes(P, F, N), L).
test(last_group_closes, Closed == true) :-
    call_cleanup(setof(F, N^likes(P, F, N), _), Closed = true), P == mia.
test(quantifier_chain, L == [ken,mia]) :- setof(P, F^N^likes(P, F, N), L).
test(quantified_term, L == [ken,mia]) :- setof(P, any(F, N)^likes(P, F, N), L).
test(quantifier_built_at_run_time, L == [ken,mia]) :- G = F^N^likes(P, F, N), setof(P, G, L).
test(quantifier_in_module, L == [a]) :- setof(X, lists:(Y^member(X-Y, [a-1, a-2])), L).
test(variants_share_a_group, set(L == [[1,3], [2,4], [5]])) :- bagof(N, shape(N, _), L).
test(free_variables_stay_linked, L == [A,B]) :- bagof(X, ( X = A ; X = B ), L).
test(sorted_after_linking, L == [f(A)]) :- setof(X, ( X = f(A) ; X = f(A) ), L).
test(nested, L == [ken-[jam,rum], mia-[jam,tea]]) :- setof(P-Fs, setof(F, N^likes(P, F, N), Fs), L).
test(cut_is_local, L == [a]) :- bagof(X, ( member(X, [a,b]), ! ), L).
test(partial_result, T == [b]) :- bagof(X, member(X, [a,b]), [a|T]).
test(unbound_goal, error(instantiation_error)) :- bagof(_, _^_, _).
test(goal_type, error(type_error(callable, 7))) :- G = 7, setof(_, G, _).
test(result_type, [forall(member(R, [foo, [a|b]])), error(type_error(list, R))]) :- setof(X, X = a, R).

:- end_tests(bagof).
