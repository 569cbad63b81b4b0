% library(compatibility).

:- begin_tests(compatibility).

test(call_det, all(X-D == [a-false, b-true])) :- call_det(member(X, [a,b]), D).
test(catch_with_backtrace, B == up) :- catch_with_backtrace(throw(up), B, true).
test(if, all(X == [a,b,none])) :- member(L, [[a,b], []]), if(member(X, L), true, X = none).
test(for, all(X == [1,2])) :- for(X, 1, 2).
test(simple) :- simple(_), simple(1), \+ simple([a]).
test(concat, [A,B,C] == [ab, a1, [x,y]]) :- concat(a, b, A), concat_atom([a,1], B), concat_atom(C, -, 'x-y').
test(checklist) :- checklist(atom, [a]), \+ checklist(atom, [a,1]).
test(nth, X == a) :- nth(1, [a,b], X).
test(remove_duplicates, S == [b,a]) :- remove_duplicates([b,a,b], S).

ending(Goal, After, Ending) :-
    nb_setval(ending, none),
    catch(ignore((setup_call_catcher_cleanup(true, Goal, How, nb_setval(ending, How)), After)), _, true),
    nb_getval(ending, Ending).

test(catcher_exit, E == exit) :- ending(true, throw(up), E).
test(catcher_last_answer, E == exit) :- ending((true ; true), fail, E).
test(catcher_fail, E == fail) :- ending((true ; fail), fail, E).
test(catcher_cut, E == !) :- ending(repeat, true, E).
test(catcher_exception, E == exception(up)) :- ending((true ; throw(up)), fail, E).
test(catcher_external, E == external_exception(up)) :- ending(repeat, throw(up), E).
test(catcher_differs) :- setup_call_catcher_cleanup(true, true, fail, throw(ran)).

:- end_tests(compatibility).

:- begin_tests(other_systems).

test(call_cleanup, How == exit) :- call_cleanup(true, How, true).
test(with_mutex, all(X == [a])) :- with_mutex(lock, member(X, [a,b])).
test(merge, [L,S] == [[a,b,b,c], [a,b,c]]) :- merge([a,b], [b,c], L), merge_set([a,b], [b,c], S).
test(sformat, A == 'a-1') :- sformat(S, '~w-~d', [a,1]), string(S), atom_string(A, S).

test(deterministic, X == 1) :- det(p/1), $(X = 1).
test(deterministic_inside_catch, X == 1) :- $(catch(( member(X, [1, 2]), ! ), _, true)).
test(tuning_is_accepted, all(X == [1])) :-
    assertz(tuned(1)), compile_predicates([tuned/1]), set_prolog_stack(global, min_free(64)), G = tuned(X), call(G).
test(deterministic_fails, error(determinism_error(_:fail, det, fail, _))) :- $(fail).
test(deterministic_leaves_a_choice, error(determinism_error(_, det, nondet, _))) :- $(member(_, [a,b])).

first(List, X) => member(X, List), $, X \== bad.
test(dollar_cuts, all(X == [a])) :- first([a,b], X).
test(dollar_checks, error(determinism_error(_, det, fail, _))) :- first([bad,b], _).

test(connects, T-R == a-[b]) :- 'C'([a,b], T, R).
test(displayq, A == '+(\'A\',1)') :- with_output_to(atom(A), displayq('A'+1)).
test(notrace, all(X == [a])) :- nodebug, notrace, gc, notrace(member(X, [a,b])).

test(blackboard, [A,B] == [1,2]) :- bb_put(k, 0), bb_put(k, 1), bb_update(k, A, 2), bb_delete(k, B), \+ bb_get(k, _).
test(blackboard_of_a_module, fail) :- bb_put(here:k, 1), bb_get(there:k, _).
test(blackboard_key, error(instantiation_error)) :- bb_put(_, 1).
test(mutable, all(X == [2,1])) :- create_mutable(1, M), ( update_mutable(2, M) ; true ), get_mutable(X, M).
test(not_mutable, error(type_error(mutable, f(x)))) :- get_mutable(_, f(x)).
test(on_exception, B == up) :- on_exception(B, raise_exception(up), true).
test(file_exists) :- file_exists('.'), \+ file_exists('no such file').

test(global_starts_at_zero, X == 1) :- g_inc(fresh), g_inc(fresh), g_dec(fresh), g_read(fresh, X).
test(global_survives, X == a) :- \+ \+ g_assign(kept, a), g_read(kept, X).
test(global_is_undone, X == 0) :- \+ \+ g_assignb(undone, a), g_read(undone, X).
test(times) :- cpu_time(C), user_time(U), real_time(R), maplist(integer, [C,U,R]).
test(atoms, [A,T,N,B] == ['f(\'X\')', f('X'), 12, '1.5']) :-
    writeq_to_atom(A, f('X')), read_from_atom(A, T), number_atom(N, '12'), number_atom(1.5, B).
test(seed, X == Y) :- randomize, set_seed(7), random(X), set_seed(7), random(Y).

test(codes, [C,T] == ["a+1", a+1]) :- write_to_codes(a+1, C), read_from_codes(C, T).
test(captured_codes, C == "a") :- with_output_to_chars(write(a), C).
test(codes_stream, T == f(x)) :- open_codes_stream("f(x). ", S), read(S, T), close(S).

test(lines, As == [a,'',b]) :- string_lines('a\r\n\nb\n', Lines), maplist(atom_string, As, Lines).
test(joined_lines, C == "a\nb\n") :- string_lines(S, [a,b]), string_codes(S, C).
test(no_colour_in_text, A == x1) :- with_output_to(atom(A), ansi_format([bold, fg(red)], 'x~d', [1])).
test(pwd, Line == Expected) :-
    with_output_to(atom(Line), pwd), working_directory(D, D), atom_concat(D, '\n', Expected).

test(comma_list, [L,C] == [[a,b,c], (a,b,c)]) :- comma_list(((a,b),c), L), comma_list(C, L).
test(semicolon_list, L == [a,(b,c)]) :- semicolon_list((a;b,c), L).
test(pi_head, I == m:f/3) :- pi_head(m:f//1, H), pi_head(I, H).
test(dynamic_with_options) :-
    dynamic([declared/1], [multifile(true), discontiguous(false), thread(local)]),
    predicate_property(declared(_), dynamic), predicate_property(declared(_), multifile),
    \+ predicate_property(declared(_), discontiguous).

:- end_tests(other_systems).
