% Attributed variables, freeze/2, dif/2 and when/2, and the points at which delayed goals wake.

:- begin_tests(coroutining).

:- dynamic(noted/1).
note(Event) :- assertz(noted(Event)).
events(Goal, Events) :- retractall(noted(_)), ( Goal -> true ; true ), findall(E, noted(E), Events).

parity:attr_unify_hook(Parity, Value) :-
    (   var(Value)
    ->  ( get_attr(Value, parity, Other) -> Other == Parity ; put_attr(Value, parity, Parity) )
    ;   Value mod 2 =:= Parity
    ).

committed(1) :- !.
committed(2).
cut_after_unification(X) :- X = 1, !.
cut_after_unification(2).
cut_after_is(X) :- X is 0+1, !.
cut_after_is(2).
cut_after_builtin(X) :- atom_length(a, X), !.
cut_after_builtin(2).
cut_after_functor(X) :- functor(f(_), _, X), !.
cut_after_functor(2).
cut_after_arg(X) :- arg(1, f(1), X), !.
cut_after_arg(2).
condition(X) :- ( X = 1 -> true ; X = 2 ).
soft_condition(X) :- ( X = 1 *-> true ; X = 2 ).
branch(X) :- ( X = 1 ; X = 2 ), !.
negation(X) :- \+ X = 1, X = 2.
not_unifiable(X) :- X \= 1, X = 2.
deep_head(X) :- wrapped(f([X])).
wrapped(f([1])) :- !.
wrapped(f([2])).
clause_of_dynamic(X) :- stored(X), !.
:- dynamic(stored/1).
stored(1).
stored(2).

tested(go, Y, Result) :- ( nonvar(Y) -> Result = bound ; Result = unbound ).
guarded(go, Y, bound) :- nonvar(Y), !.
guarded(_, _, unbound).
computed(go, Y, Z) :- Z is Y+1.
keeps_registers(go, A, B, C, D, E, F, G, t(A, B, C, D, E, F, G, H)) :- atom_length(abc, H).
calls(go) :- note(body).
hides_constraint :- dif(_, a), garbage_collect.

stream(N, Xs) :- freeze(Xs, ( Xs = [N|Rest] -> M is N+1, stream(M, Rest) ; true )).
take(0, _, []) :- !.
take(N, [X|Xs], [X|Ys]) :- M is N-1, take(M, Xs, Ys).

test(wakes_before_commit,
     [ forall(member(P, [ committed, cut_after_unification, cut_after_is, cut_after_builtin,
                          cut_after_functor, cut_after_arg, condition, soft_condition, branch,
                          negation, not_unifiable, deep_head, clause_of_dynamic ])),
       all(X == [2])
     ]) :-
    freeze(X, X > 1), call(P, X).
test(wakes_before_type_test, R == bound) :- freeze(X, Y = 1), tested(X, Y, R).
test(wakes_before_guard, R == bound) :- freeze(X, Y = 1), guarded(X, Y, R).
test(wakes_before_arithmetic, Z == 2) :- freeze(X, Y = 1), computed(X, Y, Z).
test(wakes_before_call, Es == [woken, body]) :- events(( freeze(X, note(woken)), calls(X) ), Es).
test(wakes_before_builtin, N == 3) :- freeze(X, A = abc), X = go, atom_length(A, N).
test(waking_keeps_variables, T == t(a, 1.5, f(V), [b], 5, V, g, 3)) :-
    freeze(X, ( numlist(1, 20, L), msort(L, _), garbage_collect )),
    keeps_registers(X, a, 1.5, f(V), [b], 5, V, g, T).
test(woken_goal_backtracks, all(Y == [1,2])) :- freeze(X, member(Y, [1,2])), X = go.
test(cut_prunes_woken_goal, all(Y == [a])) :- freeze(X, member(Y, [a,b])), committed(X).
test(woken_goal_raises, throws(oops)) :- freeze(X, throw(oops)), X = go.
test(wakes_inside_catch, B == oops) :- freeze(X, throw(oops)), catch(X = go, B, true).
test(wakes_inside_findall, L == [2]) :- freeze(X, X > 1), findall(X, between(1, 2, X), L).
test(failed_unification_wakes_nothing, Es == []) :-
    events(( freeze(X, note(woken)), ( f(X, a) = f(1, b) ; note(_) = note(x) ) ), Es).
test(whole_unification_first, Y == b) :- freeze(X, nonvar(Y)), f(X, Y) = f(a, b).
test(wakes_in_binding_order, Es == [x, y]) :-
    events(( freeze(Y, note(y)), freeze(X, note(x)), X = 1, Y = 2 ), Es).
test(chain, Z == 3) :- freeze(Y, Z is Y+1), freeze(X, Y is X+1), X = 1.
test(lazy_list, L == [1,2,3,4]) :- stream(1, Xs), take(4, Xs, L).

test(attribute, V == 1) :- put_attr(X, parity, 0), put_attr(X, parity, 1), attvar(X), var(X), get_attr(X, parity, V).
test(attribute_is_undone, V == 0) :- put_attr(X, parity, 0), \+ \+ put_attr(X, parity, 1), get_attr(X, parity, V).
test(deleted_attribute, X == 1) :- put_attr(X, parity, 0), del_attr(X, parity), \+ attvar(X), X = 1.
test(attribute_of_bound, error(uninstantiation_error(a))) :- put_attr(a, parity, 0).
test(hook, all(X == [2,4])) :- put_attr(X, parity, 0), between(1, 4, X).
test(hook_on_alias, fail) :- put_attr(X, parity, 0), put_attr(Y, parity, 1), X = Y.
test(plain_alias_keeps_attribute, V == 0) :- put_attr(X, parity, 0), f(X) = f(Y), get_attr(Y, parity, V).
test(every_module_is_told, all(X == [4])) :- put_attr(X, parity, 0), freeze(X, X > 2), between(1, 5, X).
test(copy_keeps_attributes, fail) :- put_attr(X, parity, 0), copy_term(X, Y), Y = 1.
test(findall_keeps_attributes, fail) :- findall(X, put_attr(X, parity, 0), [Y]), Y = 1.
test(term_attvars, Vs == [X, Y]) :- put_attr(Y, parity, 0), freeze(X, p(Y)), term_attvars(f(X, _), Vs).
test(default_residue, C-Gs =@= V-[put_attr(V, parity, 0)]) :- put_attr(X, parity, 0), copy_term(X, C, Gs).
test(no_residue, C-Gs =@= f(_)-[]) :- copy_term(f(_), C, Gs).
test(residue_vars, Vs == [X, Z]) :- call_residue_vars(( dif(X, a), freeze(Y, true), freeze(Z, true), Y = 1 ), Vs).
test(residue_vars_finds_hidden, N == 1) :- call_residue_vars(hides_constraint, Vs), length(Vs, N).
test(residue_vars_nests, Inner-Outer == [Y]-[X, Y]) :-
    call_residue_vars(( dif(X, a), call_residue_vars(dif(Y, b), Inner) ), Outer).
test(residue_vars_backtracks, all(N == [1, 0])) :- call_residue_vars(( dif(_, a) ; true ), Vs), length(Vs, N).

test(freeze_bound, Y == 1) :- freeze(a, Y = 1).
test(freeze_order, Es == [1,2,3]) :-
    events(( freeze(X, note(1)), freeze(X, note(2)), freeze(X, note(3)), X = go ), Es).
test(freeze_alias, A-B == 1-2) :- freeze(X, A = 1), freeze(Y, B = 2), X = Y, var(A), var(B), Y = go.
test(frozen, G == freeze(X, m:p(X, Y))) :- freeze(X, m:p(X, Y)), frozen(X, G).
test(frozen_none, G == true) :- frozen(_, G).
test(freeze_residue, C-Gs =@= V-[freeze(V, m:a), freeze(V, m:b)]) :-
    freeze(X, m:a), freeze(X, m:b), copy_term(X, C, Gs).

test(dif_decided) :- dif(a, b), \+ dif(a, a), \+ dif(X, X), dif(f(_), g(_)).
test(dif_filters, all(X == [a,c])) :- dif(X, b), member(X, [a,b,c]).
test(dif_alias, fail) :- dif(X, Y), X = Z, Y = Z.
test(dif_alias_of_constrained, fail) :- dif(X, Y), dif(Z, a), dif(W, b), X = Z, W = Y, Z = W.
test(dif_any_order, [forall(permutation([X = 1, Y = g(Z), Z = 2], Steps)), fail]) :-
    dif(f(X, Y), f(1, g(2))), maplist(call, Steps).
test(dif_one_difference_is_enough) :- dif(f(X, Y), f(1, 2)), X = 1, Y = 3.
test(dif_at_once, fail) :- dif(X-Y, Z-W), [X,Y,Z,W] = [1,2,1,2].
test(dif_is_undone, all(X-Y == [1-1, 2-1, 2-2])) :- dif(X-Y, 1-2), between(1, 2, X), between(1, 2, Y).
test(dif_cyclic, fail) :- dif(X, Y), X = f(X), Y = f(Y).
test(dif_residue, C-Gs =@= [A,B]-[dif(A, B)]) :- dif(X, Y), copy_term([X,Y], C, Gs).
test(dif_residue_of_several, C-Gs =@= [A,B]-[dif(f(A, B), f(1, 2))]) :- dif(X-Y, 1-2), copy_term([X,Y], C, Gs).
test(dif_residue_shrinks, C-Gs =@= V-[dif(V, 2)]) :- dif(X-Y, 1-2), X = 1, copy_term(Y, C, Gs).
test(dif_residue_vanishes, Gs == []) :- dif(X-Y, 1-2), Y = 3, copy_term(X, _, Gs).
test(dif_residue_restores, fail) :- dif(X-Y, 1-2), copy_term(X-Y, C, Gs), maplist(call, Gs), C = 1-2.
test(dif_survives_residue, fail) :- dif(X, a), copy_term(X, _, _), X = a.

test(when_now, Y == 1) :- when(ground(a), Y = 1).
test(when_ground, R == yes) :- when(ground(X+Y), R = yes), Y = 1, X = f(Z), var(R), Z = 2.
test(when_both, R == yes) :- when(( nonvar(X), nonvar(Y) ), R = yes), X = 1, var(R), Y = f(_).
test(when_either_runs_once, Es == [woken]) :-
    events(( when(( nonvar(X) ; nonvar(Y) ), note(woken)), Y = 1, X = 2 ), Es).
test(when_identical, R == yes) :- when(?=(X, Y), R = yes), X = Y.
test(when_different, R == yes) :- when(?=(X, Y), R = yes), X = f(A), Y = f(B), A = 1, var(R), B = 2.
test(when_alias, R == yes) :- when(nonvar(X), R = yes), freeze(Y, true), X = Y, var(R), Y = 1.
test(when_order, Es == [1,2]) :- events(( when(nonvar(X), note(1)), when(ground(X), note(2)), X = a ), Es).
test(when_residue, C-Gs =@= [A,B]-[when(?=(A, B), m:p)]) :- when(?=(X, Y), m:p), copy_term([X,Y], C, Gs).
test(when_unbound, error(instantiation_error)) :- when(_, true).
test(when_bad, error(domain_error(when_condition, foo))) :- when(foo, true).

:- end_tests(coroutining).
