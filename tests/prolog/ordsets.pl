% library(ordsets) and library(nb_set).

:- begin_tests(ordsets).

subset_pair(A, B) :- subseq([1,2,3], A, _), subseq([1,2,3], B, _).

test(agrees_with_lists, forall(subset_pair(A, B))) :-
    union(A, B, Either), sort(Either, Union), ord_union(A, B, Union),
    intersection(A, B, Common), ord_intersection(A, B, Common),
    subtract(A, B, Rest), ord_subtract(A, B, Rest),
    subtract(Union, Common, One), ord_symdiff(A, B, One),
    ( Rest == [] -> ord_subset(A, B) ; \+ ord_subset(A, B) ),
    ( Common == [] -> ord_disjoint(A, B) ; ord_intersect(A, B) ).
test(from_list, S == [a,b]) :- list_to_ord_set([b,a,b], S), is_ordset(S), ord_seteq(S, [a,b]).
test(not_ordset, [forall(member(S, [[b,a], [a,a], [a|_]])), fail]) :- is_ordset(S).
test(empty, S == []) :- ord_empty(S).
test(memberchk) :- ord_memberchk(b, [a,b]), \+ ord_memberchk(_, [a,b]), \+ ord_memberchk(c, [a,b]).
test(add, all(S == [[0,1,3], [1,3], [1,2,3], [1,3,4]])) :-
    member(X, [0,1,2,4]), ord_add_element([1,3], X, S).
test(delete, all(S == [[3], [1,3]])) :- member(X, [1,2]), ord_del_element([1,3], X, S).
test(selectchk, R-S == [a]-[a,b]) :- ord_selectchk(b, [a,b], R), ord_selectchk(b, S, [a]).
test(union_of_many, S == [a,b,c]) :- ord_union([[b], [a,c], [a]], S).
test(union_with_new, U-N == [a,b,c]-[c]) :- ord_union([a,b], [b,c], U, N).
test(intersection_of_many, S == [b]) :- ord_intersection([[a,b], [b,c], [a,b,c]], S).
test(intersection_with_rest, C-R == [b]-[c]) :- ord_intersection([a,b], [b,c], C, R).

test(nb_set_survives_backtracking, L-N == [0,1,2,3,4,5,6,7,8,9,10]-11) :-
    empty_nb_set(S),
    forall(( between(1, 30, I), X is I mod 11 ), add_nb_set(X, S)),
    nb_set_to_list(S, L), size_nb_set(S, N).
test(nb_set_variants, all(New == [true, false, true])) :-
    empty_nb_set(S), member(T, [f(_,_), f(_,_), f(X,X)]), add_nb_set(T, S, New).
test(nb_set_gen, all(X == [a,b])) :- empty_nb_set(S), add_nb_set(b, S), add_nb_set(a, S), gen_nb_set(S, X).

:- end_tests(ordsets).
