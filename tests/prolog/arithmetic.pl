% Evaluation in the ISO dialect, both of terms built at run time and of compiled expressions.

:- begin_tests(arithmetic).

test(integers, [forall(member(E = V,
        [ 7 + 35 = 42, 7 - 35 = -28, -(7) = -7, +(7) = 7, 7 * -3 = -21, -7 // 2 = -3, -7 div 2 = -4,
          -7 rem 2 = -1, -7 mod 2 = 1, 7 mod -2 = -1, abs(-3) = 3, sign(-3) = -1, min(2, 3) = 2,
          gcd(-4, 6) = 2, gcd(0, 0) = 0, lcm(-4, 6) = 12, lcm(0, 3) = 0, succ(3) = 4, plus(1, 2) = 3,
          0 ^ 0 = 1, 1 ^ -5 = 1, -1 ^ -5 = -1, 3 ^ 4 = 81, powm(4, 13, 497) = 445, powm(4, 0, 1) = 0,
          cmpr(1, 2.0) = -1, "a" = 97, [a] = 97, [1 + 2] = 3, eval(1 + 2) = 3
        ])), true(X == V)]) :-
    X is E.
test(bits, [forall(member(E = V,
        [ 12 /\ 10 = 8, (12 \/ 10) = 14, xor(12, 10) = 6, \ 5 = -6, -16 >> 2 = -4, 1 << -1 = 0,
          8 >> -1 = 16, -1 >> 200 = -1, 5 >> (1 << 70) = 0, 0 << (1 << 70) = 0, msb(1000) = 9,
          lsb(24) = 3, popcount(255) = 8, getbit(5, 2) = 1, getbit(5, 1 << 80) = 0,
          (1 - (1 << 80)) /\ 255 = 1, (-(1 << 80) - 1) >> 80 = -2, \ (1 << 64) = -18446744073709551617
        ])), true(X == V)]) :-
    X is E.
test(floats, [forall(member(E = V,
        [ 4 / 2 = 2.0, 2 ** 3 = 8.0, 2 ** -1 = 0.5, 2.0 ^ -1 = 0.5, 1 + 0.5 = 1.5, sqrt(16) = 4.0,
          log(2, 8) = 3.0, log2(1 << 2000) = 2000.0, log10(1000) = 3.0, sign(-2.5) = -1.0,
          float_integer_part(-2.5) = -2.0, float_fractional_part(-2.5) = -0.5, copysign(2, -0.0) = -2.0,
          nexttoward(1, 2) = 1.0000000000000002, max(1, 1.0) = 1.0, min(1.0, 1) = 1.0, maxr(nan, 1.5) = 1.5,
          0 / -3 = 0.0, 1 / inf = 0.0, -1.0 ** ((1 << 70) + 1) = -1.0, 10 ^ 400 / 10 ^ 399 = 10.0
        ])), true(X == V)]) :-
    X is E.
test(inverse_functions, [forall(member(E,
        [ asin(sin(0.5)), acos(cos(0.5)), atan(tan(0.5)), acot(cot(0.5)), asinh(sinh(0.5)),
          acosh(cosh(0.5)), atanh(tanh(0.5)), acoth(1 / tanh(0.5)), log(exp(0.5)), atan2(1, 0) / pi,
          (erf(1) + erfc(1)) / 2, 1 / exp(lgamma(3)), log(e) / 2
        ]))]) :-
    abs(E - 0.5) < 1.0e-12.
test(rounding, [forall(member(E = V,
        [ truncate(-2.7) = -2, floor(-2.1) = -3, ceiling(2.1) = 3, round(2.5) = 3, round(-2.5) = -2,
          round(0.49999999999999994) = 0, integer(-2.5) = -3, integer(3) = 3, floor(rdiv(-7, 2)) = -4,
          round(rdiv(-7, 2)) = -3, truncate(1.0e20) = 100000000000000000000,
          truncate(9223372036854775808.0) = 9223372036854775808
        ])), true(X == V)]) :-
    X is E.
test(rationals, [forall(member(E = N / D,
        [ rdiv(2, -4) = -1 / 2, rdiv(1, 3) + rdiv(2, 3) = 1 / 1, rdiv(1, 3) / 2 = 1 / 6,
          rdiv(2, 3) ^ -2 = 9 / 4, 8 ^ rdiv(2, 3) = 4 / 1, -8 ^ rdiv(1, 3) = -2 / 1, rational(0.25) = 1 / 4,
          rationalize(0.1) = 1 / 10, rationalize(1.0e20) = 100000000000000000000 / 1,
          numerator(rdiv(6, 4)) = 3 / 1, denominator(rdiv(6, 4)) = 2 / 1
        ]))]) :-
    X is E,
    rational(X, N, D).
test(errors, [forall(member(E - Error,
        [ (_ + 1) - instantiation_error, foo - type_error(evaluable, foo/0),
          foo(_) - type_error(evaluable, foo/1), [] - type_error(evaluable, []/0),
          [1, 2] - type_error(evaluable, '.'/2), (1.0 mod 2) - type_error(integer, 1.0),
          (1 << 2.0) - type_error(integer, 2.0), floor(3) - type_error(float, 3),
          (2 ^ -1) - type_error(float, 2), rdiv(1.0, 2) - type_error(rational, 1.0),
          msb(0) - domain_error(not_less_than_one, 0), random(0) - domain_error(not_less_than_one, 0),
          (2 ^ (2 ^ 40)) - resource_error(memory), (1 << (1 << 70)) - resource_error(memory),
          (rdiv(1, 3) ^ (10 ^ 30)) - resource_error(memory),
          powm(3, 1 << 200000, (1 << 200000) + 1) - resource_error(time)
        ])), error(Error)]) :-
    _ is E.
test(exceptional_values, [forall(( member(What - Es,
        [ zero_divisor - [1 / 0, 1 / 0.0, 1 // 0, 1 mod 0, 1 rem 0, 1 div 0, rdiv(1, 0), (1 << 80) mod 0],
          undefined - [sqrt(-1), log(0), log(-1), 0.0 / 0, asin(2), acosh(0), atanh(1), atan2(0, 0), 0 ^ -1,
                       0.0 ** -1, -8 ** 0.5, inf - inf, truncate(nan), rational(inf), cot(0)],
          float_overflow - [exp(1000), 1.0e308 * 10, float(10 ^ 400), 10 ^ 400 + 1.0, 10 ^ 400 / 3]
        ]), member(E, Es) )), error(evaluation_error(What))]) :-
    _ is E.
test(leftmost_error_in_a_term, error(evaluation_error(zero_divisor))) :-
    E = 1 / 0 + foo, _ is E.
test(leftmost_error_in_compiled_code, error(evaluation_error(zero_divisor))) :-
    atom_length('', Zero), atom_concat(f, oo, Foo), _ is 1 / Zero + Foo.
test(compiled_and_interpreted_agree_at_word_boundaries, [forall(( member(K, [30, 59, 60, 62, 63, 64]),
                                                                  member(B, [-3, -1, 2]) ))]) :-
    forall(( member(S, [1, -1]), between(-1, 1, D) ),
           ( A is S * ((1 << K) + D),
             Compiled = [V1, V2, V3, V4, V5, V6, V7, V8, V9],
             V1 is A + B, V2 is A * B, V3 is A // B, V4 is A rem B, V5 is A div B, V6 is A mod B,
             V7 is A << B, V8 is -A, V9 is abs(A),
             maplist(is, Compiled, [A + B, A * B, A // B, A rem B, A div B, A mod B, A << B, -A, abs(A)]),
             V1 - B =:= A, V3 * B + V4 =:= A, V5 * B + V6 =:= A, V8 + A =:= 0, V9 > 0 )).
test(conversion_rounds_to_nearest_even, all(K == [0, 0, 1, 1, 2])) :-
    H is 1 << 47,
    member(Extra, [H - 1, H, H + 1, 3 * H - 1, 3 * H]),
    K is (truncate(float((1 << 100) + Extra)) - (1 << 100)) >> 48.
test(comparison_is_exact) :-
    2 ^ 53 + 1 > 2.0 ^ 53, 10 ^ 400 < inf, rdiv(1, 2) =:= 0.5, 1 =< 1.0, 1 >= 1.0.
test(nan_is_unordered) :-
    X is nan, X =\= X, \+ X =:= X, \+ X < 1, \+ X >= 1.
test(cyclic, [forall(member(X - T, [X - (X + 1), X - (1 + X), X - [X]])), error(type_error(expression, _))]) :-
    X = T, _ is X.
test(random_stays_in_range, [forall(member(N, [1, 7, 1 << 64, 3 << 200]))]) :-
    X is random(N), X >= 0, X < N, F is random_float, F > 0, F < 1.
test(seed_repeats, true(A == B)) :-
    set_random(seed(7)), A is random(1 << 90), set_random(seed(7)), B is random(1 << 90).
test(state_repeats, true(A == B)) :-
    random_property(state(S)), A is random_float, set_random(state(S)), B is random_float.
test(clocks) :-
    C is cputime, float(C), R is realtime, integer(R).
test(succ, true(A - B == 4 - 18446744073709551615)) :-
    succ(3, A), succ(B, 18446744073709551616), \+ succ(_, 0).
test(plus, true([A, B, C] == [3, 2, 1])) :-
    plus(1, 2, A), plus(1, B, 3), plus(C, 2, 3).
test(divmod, true(Q - R == -4 - 1)) :-
    divmod(-7, 2, Q, R).
test(roots, all(R - M == [-3 - -3, 10 - 0, 1 - 4, 0 - 0])) :-
    member(N - I, [3 - -30, 2 - 100, 1000000000000000000000 - 5, 2 - 0]),
    nth_integer_root_and_remainder(N, I, R, M).
test(relation_errors, [forall(member(G - Error,
        [ succ(_, _) - instantiation_error, succ(a, _) - type_error(integer, a),
          succ(_, -1) - domain_error(not_less_than_zero, -1), plus(_, _, 1) - instantiation_error,
          divmod(1, 0, _, _) - evaluation_error(zero_divisor), set_random(foo) - domain_error(random_option, foo),
          nth_integer_root_and_remainder(2, -4, _, _) - evaluation_error(undefined)
        ])), error(Error)]) :-
    call(G).
test(known_functions) :-
    current_arithmetic_function(sin(_)), \+ current_arithmetic_function(sin(_, _)).

:- end_tests(arithmetic).
