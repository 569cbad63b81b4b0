% Declaring operators and asking about them.

:- begin_tests(operators).

test(predefined, Found == [200-fy, 500-yfx]) :-
    findall(Priority-Specifier, current_op(Priority, Specifier, -), Found).

test(define, [cleanup(op(0, xfy, [and, or])), true(Term-Text == or(and(x, y), z)-'x and y or z')]) :-
    op(600, xfy, and),
    op(650, xfy, [or]),
    term_to_atom(Term, 'x and y or z'),
    term_to_atom(Term, Text).

test(remove, fail) :-
    op(200, xf, squared),
    op(0, yf, squared),
    current_op(_, _, squared).

test(local_to_a_module, Term == likes(x, y)) :-
    op(700, xfx, some_module:likes),
    \+ current_op(_, _, likes),
    current_op(700, xfx, some_module:likes),
    read_term_from_atom('x likes y', Term, [module(some_module)]).

test(a_module_hides_an_inherited_operator) :-
    op(0, yfx, other_module:(mod)),
    \+ current_op(_, _, other_module:(mod)),
    current_op(400, yfx, mod).

test(user_operators_are_inherited, cleanup(op(0, fy, user:please))) :-
    op(200, fy, user:please),
    current_op(200, fy, some_module:please).

test(libraries_do_not_inherit, [cleanup(op(0, fy, user:please)), fail]) :-
    op(200, fy, user:please),
    last([x], _),
    current_op(_, _, lists:please).

test(all_or_nothing, fail) :-
    catch(op(200, xfy, [harmless, ',']), error(permission_error(_, _, _), _), true),
    current_op(_, _, harmless).

bad_declaration(op(_, fy, x), instantiation_error).
bad_declaration(op(1, fy, [x|_]), instantiation_error).
bad_declaration(op(high, fy, x), type_error(integer, high)).
bad_declaration(op(1, 2, x), type_error(atom, 2)).
bad_declaration(op(1, fy, g(x)), type_error(list, g(x))).
bad_declaration(op(1, fy, [3]), type_error(atom, 3)).
bad_declaration(op(5000, fy, x), domain_error(operator_priority, 5000)).
bad_declaration(op(1, fyx, x), domain_error(operator_specifier, fyx)).
bad_declaration(op(1, fy, ','), permission_error(modify, operator, ',')).
bad_declaration(op(700, xfx, '|'), permission_error(create, operator, '|')).
bad_declaration(op(1, fy, {}), permission_error(create, operator, {})).
bad_declaration(op(1, xf, *), permission_error(create, operator, *)).
bad_declaration(current_op(high, _, _), domain_error(operator_priority, high)).
bad_declaration(current_op(_, fyx, _), domain_error(operator_specifier, fyx)).
bad_declaration(current_op(_, _, 3), type_error(atom, 3)).

test(errors, [forall(bad_declaration(Goal, Expected)), true(Error == Expected)]) :-
    catch(Goal, error(Error, _), true).

:- end_tests(operators).
