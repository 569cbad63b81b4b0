% The directives of format/2,3.

:- begin_tests(format).

gives("~w ~q ~k ~p~i~~", ['A', 'A', 1 + 2, 'A', skipped], 'A ''A'' +(1,2) ''A''~').
gives('~w', alone, alone).
gives([], [], '').
gives('~a~a~s~s~s', [x, 1.5, "yz", [w], []], 'x1.5yzw').
gives('~W', ['A' + '$VAR'(1), [quoted(true), numbervars(true)]], '''A''+B').
gives('~c~2c~*c', [0x8a9e, 0'x, 3, 0'y], '語xxyyy').
gives('~d ~2d ~3d ~0d', [-5, 1234, -5, 7], '-5 12.34 -0.005 7').
gives('~D ~2D ~D ~I', [-1234567, 1234567, 123, 1000000], '-1,234,567 12,345.67 123 1_000_000').
gives('~8r ~16r ~36R', [-9, 255, 71], '-11 ff 1Z').
gives('~f ~2f ~0f ~1f', [0.5, -3.14159, 2.7, 1 + 2], '0.500000 -3.14 3 3.0').
gives('~20f', [0.1], '0.10000000000000000555').
gives('~1f ~3f', [100000000000000000000001, -2r3], '100000000000000000000001.0 -0.667').
gives('~2:f', [1234.5], '1,234.50').
gives('~e ~2E ~0e', [1500, 0.00012, 1.0e100], '1.500000e+03 1.20E-04 1e+100').
gives('~g ~g ~g ~3g', [0.25, 100, 1.0e-5, 12345], '0.25 100 1e-05 1.23e+04').
gives('~Nx~N~Ny~2n', [], 'x\ny\n\n').
gives('~w~5|~t~w~5+', [ab, cd], 'ab      cd').
gives('~`-t~w~`*t~7|', [ab], '--ab***').
gives('~w~2|~w~3+.', [long, x], 'longx  .').
gives('x~|~t~w~+', [y], 'x       y').
gives('~w~6|.~n~t~w~4+', [波平, x], '波平  .\n   x').
gives('~t~@~4|~@.', [write(hi), fail], '  hi.').

test(directives, [forall(gives(Format, Arguments, Expected)), true(Text == Expected)]) :-
    format(atom(Text), Format, Arguments).

test(columns_count_from_the_start_of_the_line, Text == 'ab  c') :-
    with_output_to(atom(Text), ( write(ab), format('~t~w~5|', [c]) )).

test(sinks, Codes-Chars == [0'h, 0'i]-[h, i|Tail]) :-
    format(codes(Codes), hi, []),
    format(chars(Chars, Tail), hi, []),
    format(string(String), hi, []),
    string(String).

test(many_decimals, Length == 70002) :-
    format(atom(Text), '~70000f', [0.5]),
    atom_length(Text, Length).

bad_format('~w', [], format('not enough arguments')).
bad_format('~w', [x, y], format('too many arguments')).
bad_format('~3', [], format('the format ends inside a directive')).
bad_format('~y', [x], existence_error(format_character, y)).
bad_format('~d', [1.5], type_error(integer, 1.5)).
bad_format('~d', [_], instantiation_error).
bad_format('~a', [g(x)], type_error(atomic, g(x))).
bad_format('~f', [x], type_error(evaluable, x/0)).
bad_format('~c', [-1], representation_error(character_code)).
bad_format('~99r', [1], domain_error(radix, 99)).
bad_format('~99999999999999999999999n', [], resource_error(memory)).
bad_format('~*|', [1000000000000], resource_error(memory)).
bad_format('~2000000f', [1r3], resource_error(memory)).
bad_format('~@', [throw(error(own, _))], own).
bad_format(_, [], instantiation_error).

test(errors, [forall(bad_format(Format, Arguments, Expected)), true(Error == Expected)]) :-
    catch(format(atom(_), Format, Arguments), error(Error, _), true).

:- end_tests(format).
