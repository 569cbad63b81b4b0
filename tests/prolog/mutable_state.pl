% Destructive assignment to arguments, and global variables.

:- begin_tests(mutable_state).

three(1). three(2). three(3).

counted(Count) :-
    State = count(0),
    (   three(_), arg(1, State, N0), N is N0+1, nb_setarg(1, State, N), fail
    ;   arg(1, State, Count)
    ).
template(box(empty, [a])).
:- dynamic(stored/1).
stored(box(empty)).
fill(Box) :- setarg(1, Box, full).
read_twice(Box, Before, After) :- Box = box(Before), fill(Box), Box = box(After).
litter :- numlist(1, 50, L), msort(L, _).

test(setarg, T == f(a, x)) :- T = f(a, b), setarg(2, T, x).
test(setarg_list_cell, L == [x|y]) :- L = [a, b], setarg(1, L, x), setarg(2, L, y).
test(setarg_is_undone, T == f(a)) :- T = f(a), ( setarg(1, T, b), setarg(1, T, c), fail ; true ).
test(setarg_is_undone_in_steps, all(V == [c,b,a])) :-
    T = f(a), ( setarg(1, T, b), ( setarg(1, T, c) ; true ) ; true ), arg(1, T, V).
test(setarg_is_undone_by_throw, T == f(a)) :- T = f(a), catch(( fill(T), throw(up) ), up, true).
test(setarg_shares_value, T == f(g(1))) :- T = f(a), setarg(1, T, g(X)), X = 1.
test(setarg_is_seen_through_alias, Outer == pair(box(full), box(full))) :- B = box(empty), Outer = pair(B, B), fill(B).
test(argument_is_read_again, B-A == empty-full) :- read_twice(box(empty), B, A).
test(old_value_survives_collection, T == f(g(1.5))) :-
    litter, X is 3/2.0, T = f(g(X)), ( setarg(1, T, h), litter, garbage_collect, fail ; true ).
test(setarg_out_of_range, fail) :- T = f(a), setarg(2, T, x).
test(setarg_type, error(type_error(compound, a))) :- setarg(1, a, x).
test(setarg_unbound, error(instantiation_error)) :- setarg(_, f(a), x).

test(counter_is_fresh_each_call, all(N == [3,3,3])) :- three(_), counted(N).
test(clause_is_not_changed, U == box(empty, [a])) :-
    template(T), nb_setarg(1, T, full), arg(2, T, L), nb_setarg(1, L, b), template(U).
test(dynamic_clause_is_not_changed, U == box(empty)) :- stored(T), nb_setarg(1, T, full), stored(U).
test(nb_setarg_copies, T =@= f(g(_))) :- T = f(a), nb_setarg(1, T, g(X)), X = 1.
test(nb_setarg_survives_backtracking, T == f([3-3.0, 2-2.0, 1-1.0])) :-
    T = f([]),
    forall(three(X), ( litter, arg(1, T, L), F is float(X), nb_setarg(1, T, [X-F|L]) )),
    litter, garbage_collect.
test(nb_setarg_survives_throw, T == f(g(b))) :-
    T = f(a), catch(( nb_setarg(1, T, g(b)), throw(up) ), up, litter).
test(nb_setarg_inside_assigned_value, T == f(g(h(2)))) :-
    T = f(a), \+ \+ nb_setarg(1, T, g(1)), \+ \+ ( arg(1, T, G), nb_setarg(1, G, h(2)) ), litter.
test(nb_setarg_inside_findall, L-T == [1,2,3]-f(last(3))) :-
    T = f(a), findall(X, ( three(X), nb_setarg(1, T, last(X)) ), L).

test(global, V == f(1)) :- nb_setval(kept, f(1)), nb_getval(kept, V).
test(global_copies, V =@= f(_)) :- nb_setval(kept, f(X)), X = 1, nb_getval(kept, V).
test(global_survives_backtracking, V == g(3, 3.0)) :-
    forall(three(X), ( litter, F is float(X), nb_setval(kept, g(X, F)) )), litter, garbage_collect, nb_getval(kept, V).
test(global_is_updated_in_place, V == count(3)) :-
    nb_setval(kept, count(0)), forall(three(X), ( nb_getval(kept, C), nb_setarg(1, C, X) )), nb_getval(kept, V).
test(backtrackable_global, all(V == [new, old])) :- b_setval(undone, old), ( b_setval(undone, new) ; true ), b_getval(undone, V).
test(backtrackable_global_shares, V == f(1)) :- b_setval(undone, f(X)), litter, garbage_collect, X = 1, b_getval(undone, V).
test(both_kinds_share_a_name, V == kept) :- nb_setval(mixed, kept), \+ \+ b_setval(mixed, brief), b_getval(mixed, V).
test(current, V == 1) :- nb_setval(kept, 1), nb_current(kept, V), \+ nb_current(never_set, _).
test(unset_global, error(existence_error(variable, never_set))) :- nb_getval(never_set, _).
test(global_name_type, error(type_error(atom, f(x)))) :- nb_setval(f(x), 1).
test(nb_linkarg, T == f(g(1))) :- T = f(_), ( functor(V, g, 1), nb_setarg(1, V, 1), nb_linkarg(1, T, V), fail ; true ).
test(nb_linkarg_shares) :- functor(T, f, 1), V = g(_), nb_linkarg(1, T, V), arg(1, T, W), same_term(V, W).
test(nb_linkarg_itself) :- functor(T, f, 1), arg(1, T, V), nb_linkarg(1, T, V), var(V).
test(nb_linkarg_position, fail) :- nb_linkarg(2, f(a), b).
test(nb_linkval, V =@= g(_)) :- T = g(X), ( X = 1, nb_linkval(linked, T), fail ; nb_getval(linked, V) ).
test(nb_linkval_shares) :- T = g(_), nb_linkval(linked, T), nb_getval(linked, V), same_term(T, V).

:- end_tests(mutable_state).
