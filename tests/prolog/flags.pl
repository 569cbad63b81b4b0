% Prolog flags.

with_flag(Flag, Value, Goal) :-
    current_prolog_flag(Flag, Old),
    setup_call_cleanup(set_prolog_flag(Flag, Value), Goal, set_prolog_flag(Flag, Old)).

:- set_prolog_flag(double_quotes, chars).
quoted("ab").
:- set_prolog_flag(double_quotes, atom).
quoted("ab").
:- set_prolog_flag(double_quotes, codes).
quoted("ab").

:- begin_tests(flags).

test(iso_flags, Values == [false, toward_zero, off, off, error, codes]) :-
    maplist(current_prolog_flag,
            [bounded, integer_rounding_function, char_conversion, debug, unknown, double_quotes], Values).
test(enumerates, true(F == max_integer)) :- once((current_prolog_flag(F, V), V == 9223372036854775807)).
test(each_flag_once) :- findall(F, current_prolog_flag(F, _), Flags), is_set(Flags).
test(double_quotes, all(X == [[a, b], ab, [0'a, 0'b]])) :- quoted(X).
test(double_quotes_belongs_to_the_module, Q == codes) :-
    elsewhere:set_prolog_flag(double_quotes, atom),
    current_prolog_flag(double_quotes, Q).
test(unknown_fail, fail) :- with_flag(unknown, fail, call(no_such_predicate)).
test(unknown_fail_still_autoloads, X == 3) :- with_flag(unknown, fail, call(sumlist, [1, 2], X)).
test(unknown_error, error(existence_error(procedure, _:no_such_predicate/0))) :- call(no_such_predicate).
test(dialect, D == iso) :- current_prolog_flag(dialect, D).
test(argv_can_be_set, A == [x]) :- with_flag(argv, [x], current_prolog_flag(argv, A)).
test(older_names, Old-New == error-fail) :- unknown(Old, fail), prolog_flag(unknown, New, Old).

test(unbound_flag, error(instantiation_error)) :- set_prolog_flag(_, off).
test(unbound_value, error(instantiation_error)) :- set_prolog_flag(debug, _).
test(flag_not_an_atom, error(type_error(atom, 5))) :- set_prolog_flag(5, off).
test(query_not_an_atom, error(type_error(atom, 5))) :- current_prolog_flag(5, _).
test(set_unknown_flag, error(domain_error(prolog_flag, date))) :- set_prolog_flag(date, today).
test(query_unknown_flag, error(domain_error(prolog_flag, date))) :- current_prolog_flag(date, _).
test(bad_value, error(domain_error(flag_value, debug+trace))) :- set_prolog_flag(debug, trace).
test(read_only, error(permission_error(modify, flag, max_arity))) :- set_prolog_flag(max_arity, 40).

test(created, V == f(2)) :-
    create_prolog_flag(colour, f(1), []), set_prolog_flag(colour, f(2)), current_prolog_flag(colour, V).
test(kept, V == 1) :-
    create_prolog_flag(size, 1, []), create_prolog_flag(size, 2, [keep(true)]), current_prolog_flag(size, V).
test(created_read_only, error(permission_error(modify, flag, fixed))) :-
    create_prolog_flag(fixed, 1, [access(read_only)]), set_prolog_flag(fixed, 2).

:- end_tests(flags).
