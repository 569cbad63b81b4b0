% Parsing a script's command line.

:- use_module(library(main)).

typed:opt_type(verbose, verbose, boolean).
typed:opt_type(v, verbose, boolean).
typed:opt_type(max_size, size, nonneg).
typed:opt_type(n, size, nonneg).

:- begin_tests(argv_options).

test(undeclared, [Positional == [file, '-1', -, '--x'], Options == [max_size(3), a(true), b(true), colour(false)]]) :-
    argv_options(['--max-size=3', file, '-ab', '-1', '--no-colour', -, --, '--x'], Positional, Options).

test(declared, [Positional == [file], Options == [verbose(true), size(1), size(2), size(3), verbose(false)]]) :-
    argv_options(typed:['-vn1', '-n', '2', '--max-size', '3', file, '--no-verbose'], Positional, Options).

test(errors, [forall(member(Arguments-Expected, [ ['--colour']-existence_error(option, '--colour'),
                                                  ['-n', x]-type_error(nonneg, x),
                                                  ['-n']-existence_error(option_value, n) ])),
              Formal == Expected]) :-
    catch(argv_options(typed:Arguments, _, _), error(Formal, _), true).

:- end_tests(argv_options).
