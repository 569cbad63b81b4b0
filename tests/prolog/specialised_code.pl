% Code that has been specialised to one kind of call must answer every other kind as the plain clauses do.
% Each test first makes a predicate hot with `often/1`.

:- begin_tests(specialised_code).

often(Goal) :- forall(between(1, 600, _), Goal).
outcome(Goal, Outcome) :- catch(( Goal -> Outcome = true ; Outcome = false ), error(Outcome, _), true).

join([], List, List).
join([Item|Items], List, [Item|Rest]) :- join(Items, List, Rest).

test(other_modes, Splits-Open == [[]-[a], [a]-[]]-[1, 2]) :-
    often(join([a, b], [c], _)),
    findall(Front-Back, join(Front, Back, [a]), Splits),
    join([X], [Y], [1, 2]), Open = [X, Y].
test(output_is_an_input, List == [a, a]) :-
    often(join([a, b], [c], _)),
    join([X, Y], [], [Y, a]), List = [X, Y].

both(a, b) :- !.
both(c, c).

test(aliased_outputs, X == c) :- often(both(_, _)), both(X, X).

smaller(X, Y, X) :- X =< Y.
smaller(X, Y, Y) :- X > Y.

test(exclusive_guards, Answers == [[1], [1.5], [1+1], [100000000000000000000]]) :-
    often(smaller(1, 2, _)), often(smaller(2, 1, _)),
    Pairs = [1-2, 2-1.5, (1+1)-3, 100000000000000000000-100000000000000000001],
    findall(All, ( member(X-Y, Pairs), findall(Z, smaller(X, Y, Z), All) ), Answers).
test(guard_on_an_output, Outcome == instantiation_error) :- often(smaller(1, 2, _)), outcome(smaller(X, 1, X), Outcome).

signed(X, X) :- X > 0.
signed(_, Y) :- Y =< 0.

test(guards_on_different_arguments, error(instantiation_error)) :-
    often(signed(1, _)), findall(Y, signed(1, Y), _).

power(0, _, Product, Product) :- !.
power(N, Base, Product0, Product) :- Product1 is Product0 * Base, M is N - 1, power(M, Base, Product1, Product).

test(integers_overflow, Product =:= 3 ^ 100) :- often(power(10, 3, 1, _)), power(100, 3, 1, Product).
test(integers_then_floats, Product == 0.125) :- often(power(10, 3, 1, _)), power(3, 0.5, 1, Product).

halve(0, X, X) :- !.
halve(N, X, Y) :- Half is X / 2.0, M is N - 1, halve(M, Half, Y).
square(0, X, X) :- !.
square(N, X, Y) :- Square is X * X, M is N - 1, square(M, Square, Y).

test(floats_then_others, [A, B] == [1.0, 2.0]) :- often(halve(5, 1.0, _)), halve(3, 8, A), halve(1, 2+2, B).
test(floats_overflow, error(evaluation_error(float_overflow))) :- often(square(3, 1.5, _)), square(20, 1.5, _).

below(X, Y) :- X < Y.

test(float_and_integer_compare_exactly, Outcome == true) :-
    often(below(1.0, 2)), outcome(below(9007199254740992.0, 9007199254740993), Outcome).

apply_to(Closure, A, Result) :- call(Closure, A, Result).
wrapped(A, f(A)).
wrapped(A, B, f(A, B)).
wrapped(A, B, C, D, E, f(A, B, C, D, E)).

:- dynamic(changing/2).

test(closures, Results == [f(a), f(1, a), f(1, 2, 3, 4, a), f(a), 1]) :-
    context_module(Module),
    Closures = [wrapped, wrapped(1), wrapped(1, 2, 3, 4), lists:Module:wrapped, atom_length],
    forall(member(Closure, Closures), often(apply_to(Closure, a, _))),
    findall(Result, ( member(Closure, Closures), apply_to(Closure, a, Result) ), Results).
test(bad_closures, Outcomes = [instantiation_error, type_error(callable, 1), existence_error(procedure, _)]) :-
    often(apply_to(wrapped, a, _)),
    findall(Outcome, ( member(Closure, [_, 1, wrapped(1, 2)]), outcome(apply_to(Closure, a, _), Outcome) ), Outcomes).
test(closure_that_changes, Results == [old, new]) :-
    assertz(changing(a, old)), often(apply_to(changing, a, _)),
    assertz(( changing(a, Result) :- Result = new )),
    findall(Result, apply_to(changing, a, Result), Results).

:- dynamic(mirrored/2).

test(more_live_values_than_the_shared_frame_holds, Mirror == Expected) :-
    length(Parts, 300), reverse(Parts, Reversed), From =.. [f|Parts], To =.. [f|Reversed],
    assertz(( mirrored(From, Term) :- atom_length(a, 1), _ is sin(1), wrapped(To, f(Term)) )),
    numlist(1, 300, Parts),
    often(mirrored(From, _)), mirrored(From, Mirror), Expected = To.

colour(red).
colour(green).
pair(Pair) :- colour(First), colour(Second), Pair = First-Second.

test(several_results, Pairs == [red-red, red-green, green-red, green-green]) :-
    often(pair(_)), findall(Pair, pair(Pair), Pairs).

down(0, done) :- !.
down(N, Result) :- M is N - 1, down(M, Result).
finishes(N) :- down(N, Result), Result == done.

test(result_through_last_calls) :- often(finishes(3)), finishes(2000).

cut_in_both(X, Y) :- ( ( X = a, ! ; member(Y, [1, 2]), ( Y = 1 ; true ), ! ) -> true ; Y = none ).

test(cuts_in_a_disjunction_in_a_condition, Y == 1) :- often(cut_in_both(a, _)), often(cut_in_both(b, _)), cut_in_both(b, Y).

order(A, B, Order) :- compare(Order, A, B).

test(compare, Orders == [<, >, =, <, domain_error(order, less), type_error(atom, 1)]) :-
    often(order(1, 2, _)),
    order(1, 2, A), order(b, a, B), order(f(x), f(x), C), order(_, 1, D),
    outcome(order(1, 2, less), E), outcome(order(1, 2, 1), F),
    Orders = [A, B, C, D, E, F].

get(Array, Index, Value) :- array_get(Array, Index, Value).
get(Array, Row, Column, Value) :- array_get(Array, [Row, Column], Value).
set(Array, Index, Value) :- array_set(Array, Index, Value).
keep(Array, Index, Value) :- array_nb_set(Array, Index, Value).

test(array_bounds, Outcomes == [true, domain_error(array_index, 0), domain_error(array_index, 4), type_error(integer, a)]) :-
    array_new(integer, 3, Array), often(get(Array, 2, _)),
    findall(Outcome, ( member(Index, [3, 0, 4, a]), outcome(get(Array, Index, _), Outcome) ), Outcomes).
test(array_rows, Value-Outcome == 6-domain_error(array_index, [1, 4])) :-
    list_to_array(integer, [2, 3], [1, 2, 3, 4, 5, 6], Array), often(get(Array, 1, 1, _)),
    get(Array, 2, 3, Value), outcome(get(Array, 1, 4, _), Outcome).
test(array_assignment_is_undone, Values == [0, 9]) :-
    array_new(integer, 2, Array), often(set(Array, 1, 5)), often(keep(Array, 2, 9)),
    array_to_list(Array, Values).
test(array_types, Outcome-Value == type_error(integer, a)-2.0) :-
    array_new(integer, 1, Integers), array_new(float, 1, Floats), often(set(Integers, 1, 5)),
    outcome(set(Integers, 1, a), Outcome), set(Floats, 1, 2), get(Floats, 1, Value).

glue(Start, End, Whole, Length) :- atom_concat(Start, End, Whole), atom_length(Start, Length).
first_part(Atom, Part, Before) :- sub_atom(Atom, Before, _, _, Part), !.
kind(Code, Kind) :- ( code_type(Code, digit(Weight)) -> Kind = Weight ; code_type(Code, alpha) -> Kind = letter ; Kind = other ).

test(built_in_that_comes_to_need_a_choice_point, Answers == [''-ab-0, a-b-1, ab-''-2]) :-
    often(glue(a, b, _, _)), findall(Start-End-Length, glue(Start, End, ab, Length), Answers).
test(built_in_that_comes_to_fail_or_raise, Outcomes == [false, instantiation_error, type_error(atom, f(x))]) :-
    often(glue(a, b, _, _)),
    findall(Outcome, ( member(Start-Whole, [c-ab, _-_, f(x)-_]), outcome(glue(Start, b, Whole, _), Outcome) ), Outcomes).
test(cut_after_a_built_in, Places == [1, 2]) :-
    often(first_part(abc, b, _)), findall(Place, ( member(Atom, [abab, aab]), first_part(Atom, b, Place) ), Places).
test(built_ins_in_conditions, Kinds == [7, letter, other, 0]) :-
    often(( kind(0'1, _), kind(0'a, _), kind(0'-, _) )), maplist(kind, [0'7, 0'z, 0'+, _], Kinds).

:- end_tests(specialised_code).
