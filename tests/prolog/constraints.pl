% library(clpfd): arithmetic, domains, reification, reflection, and how constrained variables behave as terms.

:- use_module(library(clpfd)).
:- use_module(support/random_constraints).

:- begin_tests(constraints).

residue(Term, Goals) :-
    copy_term(Term, Term0, Qualified),
    maplist([_:Goal, Goal]>>true, Qualified, Plain),
    Goals = Term0-Plain.

test(agrees_with_brute_force, all(Report == [])) :- between(1, 40, Seed), disagreement(Seed, Report).

% Arithmetic.

test(evaluates, X == 7) :- X #= 1 + 2 * 3.
test(solves, X == 2) :- 3 * X + 1 #= 7.
test(no_whole_solution, fail) :- 2 * _ #= 2 * _ + 1.
test(no_whole_solution_later, fail) :- [X, Y] ins 0..1000000000000, 4 * X - 6 * Y + Z #= 0, Z = 1.
test(equal_variables_are_unified, X == Y) :- X #= Y.
test(cancels, fail) :- X + 1 #= X.
test(bounds, Domains == [4..9, 1..6]) :- [X, Y] ins 1..9, X #> Y + 2, maplist(fd_dom, [X, Y], Domains).
test(holes_cross_an_equation, D == -1\/3\/7) :- X #= Y + 2, X in 1\/5\/9, fd_dom(Y, D).
test(holes_cross_a_sum, D == 5\/9) :- X + Y #= 10, X in 1\/5, fd_dom(Y, D).
test(square, D == -12\/12) :- X * X #= 144, fd_dom(X, D).
test(factors, D == -12.. -1\/1..12) :- X * _ #= 12, fd_dom(X, D).
test(logarithm, X == 10) :- 2 ^ X #= 1024.
test(cube_root, X == -3) :- X ^ 3 #= -27.
test(absolute, D == -3.. -2\/2..3) :- abs(X) #= Y, Y in 2..3, fd_dom(X, D).
test(congruence, D == 3..9999) :- X in 0..10000, X mod 7 #= 3, fd_dom(X, D).
test(quotient, D == 6..8) :- X // 3 #= 2, fd_dom(X, D).
test(undefined, [forall(member(E, [1 // 0, 1 mod 0, 2 ^ (-1), 0 ^ (-1), 7 rdiv 2, msb(0)])), fail]) :- _ #= E.
test(marked_variables, X == 3) :- #(X) #= ?(Y) + 1, Y = 2.
test(sum, X == 4) :- sum([1, X, X], #=, 9).
test(scalar_product, all(X-Y == [0-4, 3-2, 6-0])) :-
    [X, Y] ins 0..sup, scalar_product([2, 3], [X, Y], #=, 12), label([X, Y]).
test(chain, L == [1, 2, 3]) :- length(L, 3), L ins 1..3, chain(L, #<).
test(zcompare_decides, Order == (>)) :- zcompare(Order, X, 2), X #> 3.
test(zcompare_constrains, D == inf..1) :- zcompare(Order, X, 2), Order = (<), fd_dom(X, D).

factorial(0, 1).
factorial(N, F) :- N #> 0, M #= N - 1, F #= N * G, factorial(M, G).

% Unbounded domains and big integers.

test(big_forwards, [F == 265252859812191058636308480000000, nondet]) :- factorial(30, F).
test(big_backwards, [N == 22, nondet]) :- factorial(N, 1124000727777607680000).
test(no_wrapping, [forall(member(Bits, [30, 31, 59, 60, 62, 63, 64, 200])), Found == Expected]) :-
    Edge is 1 << Bits, Below is Edge - 1,
    [X, Y] ins Below..Edge, Z #= X * Y + X + Y,
    findall(Z, label([X, Y]), Found),
    findall(V, ( between(Below, Edge, A), between(Below, Edge, B), V is A * B + A + B ), Expected).
test(big_root, X =:= 10 ^ 40) :- X #> 0, X ^ 2 #= 10 ^ 80.
test(big_size, Size =:= 10 ^ 30) :- Top is 10 ^ 30, X in 0..Top, X #\= 5, fd_size(X, Size).
test(cycle_through_a_minimum, fail) :- Y #< min(Y, -2), lex_chain([[X], [Y]]), X in -2000..2000.
test(cycle_on_a_vast_domain_can_be_stopped, fail) :-
    Y #< min(Y, -2), lex_chain([[X], [Y]]),
    catch(call_with_time_limit(0.05, X #>= -(2^60)), time_limit_exceeded, fail).
test(unbounded_cycle_ends_and_holds, fail) :- X #> Y, Y #> X, X #> 0, X #< 1000.
test(unbounded_growth_ends) :- X #= X * X, X #> 1.
test(nested_powers, X == 1) :- X in 1..9, Y #= ((X ^ 999) ^ 999) ^ 999, Y #< 2.

% Domains, in each of their representations.

test(removal, [forall(member(Top, [9, 59, 60, 61, 500, 15359, 15360, 100000])), Found == Expected]) :-
    X in 0..Top, Last is Top - 1, Inner is Top - 2,
    X #\= 1, X #\= Last, X #\= 4, X #\= 0, X #\= Top,
    fd_dom(X, Domain), fd_size(X, Size),
    Found = Domain-Size, Left is Top - 4, Expected = (2..3\/5..Inner)-Left.
test(union_is_sorted, D == inf.. -1\/1..6\/9) :- X in 9 \/ 4..6 \/ 1..3 \/ inf.. -1 \/ 8..7, fd_dom(X, D).
test(complement, D == inf..0\/4..sup) :- X in \ (1..3), fd_dom(X, D).
test(empty, fail) :- _ in 3..1.
test(single, X == 3) :- X in 3..3.
test(reflection, L == [1, 9, 5, 1\/3..5\/9, 2]) :-
    X in 1\/3..5\/9, X #\= _, X #< _,
    L = [A, B, C, D, E], fd_inf(X, A), fd_sup(X, B), fd_size(X, C), fd_dom(X, D), fd_degree(X, E).
test(reflection_unbounded, L == [inf, sup, sup, inf..sup]) :-
    L = [A, B, C, D], fd_inf(X, A), fd_sup(X, B), fd_size(X, C), fd_dom(X, D).
test(reflection_integer, L == [3, 3, 1, 3..3]) :- L = [A, B, C, D], fd_inf(3, A), fd_sup(3, B), fd_size(3, C), fd_dom(3, D).
test(fd_var) :- \+ fd_var(X), \+ fd_var(1), X #> 0, fd_var(X).
test(sets, Found == [1..3\/7, [2, 3], 1\/7, inf..0\/4..6\/8..sup, 1-3-7]) :-
    list_to_fdset([7, 1, 2, 3], Set), range_to_fdset(2..5, Other),
    fdset_intersection(Set, Other, Both), fdset_subtract(Set, Other, Only), fdset_complement(Set, Outside),
    fdset_parts(Set, Min, Max, Rest), fdset_singleton(Rest, Seven),
    Found = [A, B, C, D, Min-Max-Seven],
    fdset_to_range(Set, A), fdset_to_list(Both, B), fdset_to_range(Only, C), fdset_to_range(Outside, D).
test(set_questions) :-
    X in 1..4, fd_set(X, Set), fdset_del_element(Set, 2, Smaller), fdset_add_element(Smaller, 2, Again),
    is_fdset(Set), \+ is_fdset(1..4), fdset_eq(Set, Again), fdset_subset(Smaller, Set), \+ fdset_subset(Set, Smaller),
    fdset_intersect(Set, Smaller), fdset_interval(Set, 1, 4), fdset_min(Smaller, 1), fdset_max(Smaller, 4),
    fdset_size(Smaller, 3), \+ fdset_member(2, Smaller), empty_fdset(Empty), fdset_disjoint(Empty, Set),
    fdset_union([Empty, Smaller], Smaller), empty_interval(2, 1).

% Reification.

test(entailed, B == 1) :- X #> 3 #<==> B, X in 5..9.
test(refuted_by_a_hole, B == 0) :- X #= 4 #<==> B, X #\= 4.
test(refuted_by_holes, B == 0) :- X in 1\/3, Y in 2\/4, X #= Y #<==> B.
test(enforced, D == inf..3) :- X #> 3 #<==> B, B = 0, fd_dom(X, D).
test(disjunction, Y == 2) :- X #= 1 #\/ Y #= 2, X = 5.
test(implication, D == inf..0\/2..sup) :- X #= 1 #==> Y #= 2, Y = 3, fd_dom(X, D).
test(membership, B == 1) :- X in 1..3\/7 #<==> B, X in 2\/7.
test(undefined_is_false, [B, C] == [0, 0]) :- X // Y #= 1 #<==> B, X // Y #\= 1 #<==> C, Y = 0.
test(undefined_keeps_its_values, all(Y == [-1, 0])) :- Y in -1..1, #\ 1 // Y #= 1, label([Y]).

% Constrained variables as terms.

test(binding_outside, fail) :- X in 1..3, X = 4.
test(aliasing_intersects, X == 3) :- X in 1..3, Y in 3..5, X = Y.
test(aliasing_cancels, [forall(member(C, [X #\= Y, X #< Y, X #= Y + 1])), fail]) :- call(C), X = Y.
test(aliasing_adds, Z == 3) :- X + Y #= 6, X = Y, Z = X.
test(aliasing_to_another_attribute, Y == 2) :- freeze(Z, Y = Z), X in 1..2, X = Z, X #> 1.
test(simultaneous_bindings, fail) :- X #< Y, Y #< Z, f(X, Y, Z) = f(1, 3, 2).
test(simultaneous_type_error, error(type_error(integer, a))) :- X #< Y, f(X, Y) = f(1, a).
test(delayed_goals_wake, Y == seen(2)) :- X in 1..2, freeze(X, Y = seen(X)), X #> 1.
test(delayed_goals_come_first, Y == seen(2)) :- freeze(X, Y = seen(X)), X in 1..2, X #> 1.
test(dif, all(X-Y == [1-2, 2-1])) :- [X, Y] ins 1..2, dif(X, Y), label([X, Y]).
test(cut_sees_the_domain, X == 2) :- X #> 1, member(X, [1, 2, 3]), !.
test(backtracking_restores, D == 1..9) :- X in 1..9, ( X #> 5, X #\= 7, fail ; fd_dom(X, D) ).
test(exception_restores, D == 1..9) :- X in 1..9, catch(( X #> 5, throw(out) ), out, fd_dom(X, D)).
test(error_leaves_propagators_ready, Y == 2) :-
    Y #= X + 1, catch(( Y #= Z + 1, f(X, Z) = f(1, a) ), error(_, _), true), X = 1.
test(ball_keeps_constraints, B == 2) :- Y #= X + 1, catch(throw(X-Y), A-B, true), A = 1.
test(copy_is_independent, true((B == 6, var(Y)))) :- Y #= X + 1, copy_term(X-Y, A-B), A = 5.
test(findall_copies, all(A-B == [1-2, 1-3, 2-3])) :-
    findall(X-Y, ( [X, Y] ins 1..3, X #< Y ), [A-B]), label([A, B]).
test(copy_shares_its_constraints, Degree == 0) :-
    X #< Y, Y #< 9, copy_term(X-Y, A-B), B #> 5, A #< 2, A #> 0, fd_degree(B, Degree).
test(residue_vars, Vars == [X]) :- call_residue_vars(X #> 0, Vars).

test(residue, [forall(shown(Goal, Term, Expected)), true(Found =@= Term-Expected)]) :-
    copy_term(Term-Goal, Copy-Posted), call(Posted), residue(Copy, Found).
test(residue_of_a_copy, Found =@= [A, B, C]-[A + B #= C]) :-
    X + Y #= Z, copy_term([X, Y, Z], Copy), residue(Copy, Found).

shown(X #> 3, [X], [X in 4..sup]).
shown(X #= Y + 1, [X, Y], [Y + 1 #= X]).
shown(X #< Y, [X, Y], [X #=< Y + -1]).
shown(X #\= Y + 2, [X, Y], [X #\= Y + 2]).
shown(2 * X + 3 * Y #=< 12, [X, Y], [2 * X + 3 * Y #=< 12]).
shown(X * Y #= Z, [X, Y, Z], [X * Y #= Z]).
shown(X #> 3 #<==> B, [X, B], [B in 0..1, X #>= 4 #<==> B]).
shown(all_different([X, Y]), [X, Y], [all_different([X, Y])]).
shown(( X #< Y, X in 1..2, Y in 5..6 ), [X, Y], [X in 1..2, Y in 5..6]).

% Known integers.

test(compiles_to_arithmetic, Body =@= Expected) :-
    expand_goal(user:(X #< Y // Z), Body),
    Expected = ( integer(X), integer(Y), integer(Z), Z =\= 0 -> X < Y // Z ; X #< Y // Z ).
test(compiled_agrees_with_posted, [forall(( member(X, [-2, 0, 3]), member(Y, [-1, 0, 2]) )), Compiled == Posted]) :-
    findall(Z, compiled(X, Y, Z), Compiled),
    findall(Z, ( member(E, [X // Y, X mod Y, X ^ Y, X << Y, msb(X), max(X, Y) - abs(X)]), call(#=, Z, E) ), Posted).
test(compiled_checks_types, error(domain_error(clpfd_expression, 1.0))) :- compiled(1.0, 1, _).

compiled(X, Y, Z) :-
    ( Z #= X // Y ; X mod Y #= Z ; Z #= X ^ Y ; Z #= X << Y ; Z #= msb(X) ; Z #= max(X, Y) - abs(X) ).

% Errors.

test(errors, [forall(wrong(Goal, Expected)), true(subsumes_term(Expected, Found))]) :- catch(Goal, error(Found, _), true).
test(error_names_the_constraint, throws(error(_, context((#>)/2, _)))) :- _ #> a.
test(interruptible, throws(time_limit_exceeded)) :-
    call_with_time_limit(0.05, ( [X, Y] ins 0..1000000000000000, X #< Y, Y #< X )).

wrong(_ #= a, domain_error(clpfd_expression, a)).
wrong(_ #= 1.5, domain_error(clpfd_expression, 1.5)).
wrong(_ #= 4 / 2, domain_error(clpfd_expression, 4 / 2)).
wrong(_ #= #(a), type_error(integer, a)).
wrong(( X = X + 1, call(#=, _, X) ), domain_error(clpfd_expression, _)).
wrong(_ in a..b, domain_error(clpfd_domain, a..b)).
wrong(_ in 1..inf, domain_error(clpfd_domain, 1..inf)).
wrong(_ in 1.._, instantiation_error).
wrong(( D = D \/ 1, _ in D ), domain_error(clpfd_domain, _)).
wrong(a in 1..3, type_error(integer, a)).
wrong(a ins 1..3, type_error(list, a)).
wrong([_|_] ins 1..3, instantiation_error).
wrong(( X in 1..3, X = 1.0 ), type_error(integer, 1.0)).
wrong(2 #<==> _, domain_error(clpfd_reifiable_expression, 2)).
wrong(#\ all_different([]), domain_error(clpfd_reifiable_expression, all_different([]))).
wrong(sum([_], =, 1), domain_error(scalar_product_relation, =)).
wrong(sum([1 + 1], #=, 2), type_error(integer, 1 + 1)).
wrong(scalar_product([_], [_], #=, 1), instantiation_error).
wrong(chain([], #\=), domain_error(chain_relation, #\=)).
wrong(fd_dom(a, _), type_error(integer, a)).
wrong(( put_attr(X, clpfd, forged), X = 1 ), type_error(clpfd_attribute, forged)).

:- end_tests(constraints).
