% property/1,2 and preassert/1. tests/stores.rs compares the stores themselves with the general one.

:- dynamic(warned/1).
user:message_hook(Message, warning, _) :- assertz(warned(Message)).

% Loads clauses as a file into a module of its own, and gives the warnings of that and of a goal.
warnings(Clauses, Goal, Warnings) :-
    gensym(declaring, Module),
    source(Clauses, File),
    retractall(warned(_)),
    load_files(Module:File, []),
    call(Module:Goal),
    findall(Brief, (warned(Message), brief(Message, Brief)), Warnings).

source(Clauses, File) :-
    tmp_file(declarations, File),
    rewrite(File, Clauses).

rewrite(File, Clauses) :-
    setup_call_cleanup(open(File, write, Stream), forall(member(Clause, Clauses), portray_clause(Stream, Clause)), close(Stream)).

brief(declaration_dropped(broken_declaration(_, Promise, Culprit), _), Promise-Culprit) :- !.
brief(faulty_declaration(_, Fault, _), Fault) :- !.
brief(Message, Message).

keeps(Clauses, Goal) :- warnings(Clauses, Goal, Warnings), assertion(Warnings == []).

admits(Type, Good, Bad) :-
    warnings([property(p(io(x, Type)), dynamic), (:- dynamic(p/1))], (forall(member(X, Good), assertz(p(X))), assertz(p(Bad))), Warnings),
    assertion(Warnings =@= [type(1)-p(Bad)]).

:- begin_tests(declaration_grammar).

test(integers) :- admits(integer, [0, -5, 100000000000000000000000, _], 1.0).
test(range) :- admits(integer(-2, 2), [-2, 2], 3).
test(listed_integers) :- admits(integer([1, 5]), [5, 1], 2).
test(atoms) :- admits(atom, [a, []], 1).
test(listed_atoms) :- admits(atom([on, off]), [off, on], maybe).
test(one_atom) :- admits(atom(on), [on], off).
test(floats) :- admits(float, [0.5], 1).
test(any_structure) :- admits(struct, [f(x), [a]], a).
test(structure_by_arity) :- admits(struct(f/2), [f(1, a)], f(1)).
test(nested) :- admits([integer(-10, 10), struct(sw(in(switch, atom([on, off]))))], [3, sw(on), sw(_)], sw(dim)).
test(any_list) :- admits(list, [[], [a, 1], [a|_]], [a|b]).
test(exact_list) :- admits(list([io(a, integer), io(b, atom)]), [[1, a]], [1, a, b]).
test(open_list) :- admits(list([io(a, integer)|_]), [[1], [1, b, c]], [a]).
test(list_with_tail) :- admits(list([io(a, integer)|io(rest, atom)]), [[1|end], [1]], [1, 2]).
test(list_of) :- admits(list(integer), [[], [1, 2]], [1, a]).

test(spellings, [forall(member(Word, [unit_clause, +unit_clause, unit-clause, +unit-clause, +(unit-clause)])), true(W =@= [unit_clause-(p :- q)])]) :-
    warnings([property(p, [dynamic, Word]), p], assertz((p :- q)), W).
test(switched_off, [forall(member(Word, [-unit_clause, -unit-clause, -(unit-clause)]))]) :-
    keeps([property(p, [dynamic, Word]), p], assertz((p :- q))).
test(excl_switched_off) :-
    keeps([property(p(io(k, term, [excl, -excl])), dynamic), p(1)], assertz(p(1))).
test(list_of_predicates, W == [max(1)-p(2), max(1)-q]) :-
    warnings([property([p/1, q], [dynamic, max=1]), p(1), q], (assertz(p(2)), assertz(q)), W).
test(one_argument, W == [type(1)-p(a)]) :-
    warnings([(:- dynamic(p/1)), property(p(io(x, integer)))], assertz(p(a)), W).
test(joint_key, W == [excl([1, 2])-p(1, 2, z)]) :-
    warnings([property(p(io(x), io(y), io), [dynamic, excl=[x, y]]), p(1, 1, a), p(1, 2, a)], assertz(p(1, 2, z)), W).
test(second_key, W == [excl([2])-p(2, a)]) :-
    warnings([property(p(io(x, term, excl), io(y, term, excl)), dynamic), p(1, a)], assertz(p(2, a)), W).
test(aliases, W == [max(1)-v(2), max(1)-f, excl([1])-a(1, y), type(1)-r(9, x), order(queue)-q(1), order(stack)-s(1)]) :-
    warnings([property(v/1, variable), property(f, flag), property(a/2, array), property(r/2, array(1, 8)),
              (:- property(q/1, queue)), (:- property(s/1, stack)), v(1), f, a(1, x), r(8, x)],
             (assertz(v(2)), assertz(f), assertz(a(1, y)), assertz(r(9, x)), asserta(q(1)), assertz(s(1))), W).

test(faulty_directive, Part == colour) :-
    source([(:- property(p/1, [dynamic, colour]))], File),
    setup_call_cleanup(asserta((user:message_hook(error(domain_error(declaration, P), _), error, _) :- nb_setval(part, P)), Hook),
                       load_files(faulty:File, []), erase(Hook)),
    nb_getval(part, Part).
test(faults, W == [contradiction, no_argument(z), static_but_dynamic, undefined]) :-
    warnings([(:- dynamic([p/1, q/1, r/1])), property(p/1, max=1), property(p/1, max=2), property(q(io(x)), excl=z),
              property(r/1, static), (:- property(missing/3, max=1))], true, W).

:- end_tests(declaration_grammar).

:- begin_tests(declarations_and_data).

test(data_stays_data, All == [ball-red, friction-static, wind-(dynamic)]) :-
    keeps([property(ball, red), property(friction, static), property(wind, dynamic)],
          (findall(A-B, property(A, B), All), \+ current_predicate(wind/_))).
test(own_directive_runs) :-
    keeps([property(ball, red), (:- property(ball, red))], true).
test(scattered_and_callable, All == [p/1, ball, q/1]) :-
    keeps([property(p/1, dynamic), p(1), preassert(p(3)), p(2), property(ball, red), q(1), property(q/1, static), q(2)],
          (findall(A, property(A, _), All), preassert(p(3)), assertz(p(4)))).
test(several_files, W-All == [max(2)-p(3)]-[dynamic, max=2]) :-
    source([property(p/1, max=2), property(ball, red)], Other),
    warnings([property(p/1, dynamic), p(1), (:- consult(Other))], (assertz(p(2)), assertz(p(3)), findall(P, property(p/1, P), All)), W).
test(only_updated, W == [max(1)-p(2)]) :-
    warnings([property(p/1, variable), (add(X) :- assertz(p(X)))], (\+ p(_), add(1), add(2)), W).
test(stays_unknown_until_updated, error(existence_error(procedure, _))) :-
    keeps([property(p/1, max=1), (add(X) :- assertz(p(X)))], p(_)).
test(holds_in_a_directive, W == [max(1)-p(2)]) :-
    warnings([property(p/1, variable), (:- dynamic(p/1)), p(1), (:- assertz(p(2)))], true, W).
test(reloading, All == [2, 3]) :-
    source([property(p/1, variable), p(1)], File),
    keeps([], (consult(File), user:rewrite(File, [property(p/1, [dynamic, max=2]), p(2)]), consult(File), assertz(p(3)), findall(X, p(X), All))).

:- end_tests(declarations_and_data).

:- begin_tests(broken_declarations).

test(one_warning_and_nothing_lost, W-All == [max(1)-v(2)]-[0, 1, 2, 3]) :-
    warnings([property(v/1, variable), v(1)], (assertz(v(2)), assertz(v(3)), asserta(v(0)), findall(X, v(X), All)), W).
test(by_the_source, W-All == [excl([1])-p(1, b)]-[a, b]) :-
    warnings([property(p(in(k, integer, excl), out), static), p(1, a), p(1, b)], findall(X, p(1, X), All), W).
test(by_a_preassert, W == [type(1)-p(a)]) :-
    warnings([property(p(io(k, integer)), [dynamic, known]), preassert(p(a)), p(1)], true, W).
test(unknown_clause, W == [known-p(3)]) :-
    warnings([property(p/1, [dynamic, known]), preassert(p(2)), p(1)], (retract(p(1)), assertz(p(2)), assertz(p(1)), assertz(p(3))), W).
test(open_input, W =@= [in(1)-p(f(_))]) :-
    warnings([property(p(in), dynamic), p(f(1))], (retractall(p(g(_))), \+ retract(p(h(_))), p(f(_))), W).
test(bound_output) :- keeps([property(p(in, out), dynamic), p(1, a)], p(1, a)).
test(out_of_turn, W == [order(queue)-q(2)]) :-
    warnings([property(q/1, queue), q(1), q(2)], retract(q(2)), W).
test(variable_key, W =@= [excl([1])-p(_)]) :-
    warnings([property(p(io(k, term, excl)), dynamic), p(1)], assertz(p(_)), W).
test(open_cursor_survives, W-All == [max(3)-p(9)]-[1, 2, 3]) :-
    warnings([property(p(io(k, integer(1, 9), excl)), [dynamic, max=3]), p(1), p(2), p(3)],
             findall(X, (p(X), ( X == 1 -> assertz(p(9)), retract(p(3)) ; true )), All), W).
test(as_an_error, [cleanup(set_prolog_flag(broken_declaration, warning)), true(Promise-All == max(1)-[1])]) :-
    set_prolog_flag(broken_declaration, error),
    keeps([property(v/1, variable), v(1)],
          (catch(assertz(v(2)), error(broken_declaration(_:v/1, Promise, v(2)), _), true), findall(X, v(X), All))).

:- end_tests(broken_declarations).

:- begin_tests(declared_stores).

test(abolish_empties, W-All == [max(1)-v(3)]-[2, 3]) :-
    warnings([property(v/1, variable), v(1)], (abolish(v, 1), \+ v(_), assertz(v(2)), assertz(v(3)), findall(X, v(X), All)), W).
test(listing, Text == 'v(2).') :-
    keeps([property(v/1, variable), v(1), (bump :- retract(v(X)), Y is X + 1, assertz(v(Y)))],
          (bump, with_output_to(atom(Listed), listing(v/1)))),
    sub_atom(Listed, _, 5, 2, Text).
test(reference_goes_with_its_clause, fail) :-
    keeps([property(v/1, variable), v(1), (again :- retract(v(X)), assertz(v(X)))], (clause(v(_), _, R), again, clause(v(_), _, R))).
test(bag_appends, All == [1, 2]) :-
    keeps([property(p/1, [dynamic, order=bag]), p(1)], (asserta(p(2)), findall(X, p(X), All))).
test(known_rules_follow_changes, All == [old, new]) :-
    keeps([property(s/1, [dynamic, known, max=1]), preassert((s(X) :- t(X))), t(old), (:- dynamic(s/1))],
          findall(Y, (member(Step, [true, (abolish(t, 1), assertz(t(new)))]), Step, retractall(s(_)), assertz((s(Z) :- t(Z))), s(Y)), All)).
test(exclusive_call_leaves_no_choice, Done == true) :-
    keeps([property(p(in(k, struct, excl), out), dynamic), p(f(1), a), p(f(2), b)], call_cleanup(p(f(1), _), Done = true)).
test(large_static_array, Sum == 90300) :-
    findall(a(N, Double), (between(1, 300, N), Double is 2 * N), Facts),
    keeps([property(a(in(i, integer, excl), out(v, term)), static), (get(I, V) :- a(I, V))|Facts],
          aggregate_all(sum(V), (between(-5, 400, I), get(I, V)), Sum)).
test(exported_without_clauses, Warnings == []) :-
    warnings([(:- module(exporting, [seen/1, cell/1])), property(seen/1, dynamic), property(cell/1, variable),
              (put(X) :- assertz(cell(X)))], (\+ seen(_), \+ cell(_)), Warnings).

:- end_tests(declared_stores).
