% Calls of C.

:- load_foreign('libm.so.6').
:- load_foreign('./libc_routines.so').

:- extassert(c(cosine(double, return(double)), cos)).
:- extassert(c(call_count(return(int)))).
:- extassert(c(count_call)).
:- extassert(c(low_byte(int64, return(int8)))).
:- extassert(c(eight_integers(return(double), int, int, int, int, int, int, int8, short))).
:- extassert(c(spilled(out(char(200)), int, double, int, float, int, double, int, double, int, double,
                       int8, double, long, double, int, double, float, short, double))).
:- extassert(c(divide(int, int, out(int), out(int)))).
:- extassert(c(twice(inout(double)))).
:- extassert(c(shout(inout(char(8))))).
:- extassert(c(bad_text(out(char(4))))).
:- extassert(c(total(array(int, arg(2)), int, return(long)))).
:- extassert(c(squares(int, out(array(long, arg(1)))))).
:- extassert(c(scale(inout(array(double)), int, double))).
:- extassert(c(number_cells(inout(array(int, [2, 3]))))).
:- extassert(c(bump(inout(array(record(char, double, char(3), short))), int))).
:- extassert(c(new_entry(return(pointer)))).
:- extassert(c(free(pointer))).
:- extassert(c(strlen(string, return(size_t)))).
:- extassert(c(strchr(string, char, return(string)))).
:- extassert(c(strtol(string, out(string), int, return(long)))).
:- extassert(c(print_float(out(char(32)), size_t, string, double, int), snprintf)).

% Each type through the path for values, and through the one with buffers.
:- forall(member(Type, [int8, int16, int32, int64, uint8, uint16, uint32, uint64, float, double, bool, char, pointer]),
          ( atom_concat(same_, Type, Same), Direct =.. [Same, Type, return(Type)], extassert(c(Direct)),
            atom_concat(copy_, Type, Copy), Buffered =.. [Copy, Type, out(Type)], extassert(c(Buffered)) )).

through(Type, Value, Outcome) :-
    findall(Result,
            ( member(Path, [same_, copy_]), atom_concat(Path, Type, Name),
              catch(call(Name, Value, Result), error(Result, _), true) ),
            [Outcome, Other]),
    Outcome =@= Other.

% Goal raises Formal and makes no call.
refused(Goal, Formal) :-
    call_count(Before), catch(( Goal, fail ), error(Raised, _), true), call_count(Before),
    subsumes_term(Formal, Raised).

range(Type, Least, Most) :-
    member(Bits, [8, 16, 32, 64]),
    (   atomic_list_concat([int, Bits], Type), Least is -(1 << (Bits - 1)), Most is -Least - 1
    ;   atomic_list_concat([uint, Bits], Type), Least = 0, Most is (1 << Bits) - 1
    ).

iterate(0, X, X) :- !.
iterate(N, X, Z) :- cosine(X, Y), M is N - 1, iterate(M, Y, Z).

ordinary(1).

:- begin_tests(c_scalars).

test(cosine, true(X-Y == 1.0-1.0)) :- cosine(0.0, X), cosine(0, Y).
test(in_a_loop) :- iterate(2000, 0.0, X), abs(X - cos(X)) < 1.0e-12.
test(bound_result) :- cosine(0.0, 1.0), \+ cosine(0.0, 2.0), \+ same_int8(1, 1000).
test(result_wakes_goals, true(Seen == 1.0)) :- freeze(X, Seen = X), cosine(0.0, X).
test(no_arguments, true(After =:= Before + 1)) :- call_count(Before), count_call, call_count(After).
test(integer_limits, forall(range(Type, Least, Most))) :-
    through(Type, Least, Least), through(Type, Most, Most),
    forall(( member(Expression, [Least - 1, Most + 1, 1 << 200]), Outside is Expression ),
           through(Type, Outside, representation_error(Type))).
test(values, forall(member(Type-Value, [ float-0.5, double-1.0e300, double- -0.0, bool-true, bool-false, char-a,
                                         pointer-null, pointer-'$pointer'(16) ]))) :-
    through(Type, Value, Result), Result == Value.
test(infinity) :- Infinity is inf, through(float, Infinity, Infinity).
test(fractions_are_rounded) :- Third is rdiv(1, 3), through(float, Third, X), abs(X - Third) < 1.0e-7.
test(floats_are_not_truncated, forall(member(Type-Value, [ float-1.0e39, float-1.0e-60, float-16777217,
                                                           double-9007199254740993 ]))) :-
    through(Type, Value, representation_error(Type)).
test(wrong_types, forall(member(Type-Value-Expected, [ int32-1.0-integer, uint8-a-integer, double-a-number,
                                                       bool-1-bool, char-'é'-ascii_character, pointer-16-pointer ]))) :-
    through(Type, Value, type_error(Expected, Value)).
test(narrow_result, true(X == -1)) :- low_byte(0x1ff, X).
test(stacked_integers, true(X == -22.0)) :- eight_integers(X, 1, 2, 3, 4, 5, 6, -7, -8).
test(stacked_mixture, true(Text == '1 2.5 3 4.5 5 6.5 7 8.5 9 10.5 -11 12.5 13 14.5 15 16.5 17.5 -18 19.5')) :-
    spilled(Text, 1, 2.5, 3, 4.5, 5, 6.5, 7, 8.5, 9, 10.5, -11, 12.5, 13, 14.5, 15, 16.5, 17.5, -18, 19.5).
test(variadic, true(Text == '2.50 7')) :- print_float(Text, 32, '%.2f %d', 2.5, 7).
test(context, true(Context == context(cosine/2, 'argument 1'))) :- catch(cosine(a, _), error(_, Context), true).

:- end_tests(c_scalars).

:- begin_tests(c_references).

test(out, true(Q-R == 3-2)) :- divide(17, 5, Q, R), divide(17, 5, 3, 2), \+ divide(17, 5, 4, _).
test(inout, true(X == 3.0)) :- twice(1.5-X).
test(buffer, true(X == 'AB東CD')) :- shout('ab東cd'-X).
test(strings, true(Lengths == [6, 2, 2, 2, 0])) :-
    atom_string(ab, String),
    findall(N, ( member(Text, [東京, String, [a, b], [0'a, 0'b], []]), strlen(Text, N) ), Lengths).
test(string_in_an_argument, true(X-Y == 'b東'-null)) :- strchr('ab東', b, X), strchr(ab, z, Y).
test(the_text_null) :- strchr(anull, n, X), string(X).
test(out_string, true(N-Rest == 255-' up')) :- strtol('ff up', Rest, 16, N).
test(not_utf8, error(representation_error(character))) :- bad_text(_).
test(lists, true(X-Y == 6-0)) :- total([1, 2, 3], 3, X), total([], 0, Y).
test(array, true(X == 12)) :- array_new(integer, [2, 2], 3, A), total(A, 4, X).
test(sized_result, true(X-Y == [1, 4, 9]-[])) :- squares(3, X), squares(0, Y).
test(result_in_an_array, true(L == [1, 4])) :- array_new(integer, 2, A), squares(2, A), array_to_list(A, L).
test(inout_list, true(X == [2.0, 5.0])) :- scale([1, 2.5]-X, 2, 2).
test(in_place_until_backtracking, true(Ls == [[3.0, 6.0], [1.0, 2.0]])) :-
    list_to_array(float, [1, 2], A),
    findall(L, ( ( scale(A, 2, 3) ; true ), array_to_list(A, L) ), Ls).
test(row_order, true(X == [[100, 1, 2], [10, 11, 212]])) :- number_cells([[100, 0, 0], [0, 0, 200]]-X).
test(records, true(X == [record(b, 3.0, 'Xb', 6), record(y, 2.0, 'X', -1)])) :-
    bump([record(a, 1.5, ab, 7), record(x, 1, '', 0)]-X, 2).
test(pointers, true(Record-Codes == record(a, 1.5, ab, 7)-[97])) :-
    new_entry(Pointer),
    pointer_value(Pointer, record(char, double, char(3), short), Record),
    pointer_value(Pointer, array(uint8, 1), Codes),
    free(Pointer).
test(null_is_not_read, error(domain_error(not_null, null))) :- pointer_value(null, int, _).
test(checked_before_the_call, forall(member(Goal-Formal, [
    same_int32(_, _)-instantiation_error,
    same_int32(1, one)-type_error(integer, one),
    divide(1, 1, _, 0.0)-type_error(integer, 0.0),
    twice(1.0)-type_error(pair, 1.0),
    twice(_-_)-instantiation_error,
    shout(abcdefgh-_)-representation_error(text_length),
    shout('東京都'-_)-representation_error(text_length),
    shout('a\0\b'-_)-representation_error(c_string),
    shout(f(x)-_)-type_error(_, f(x)),
    total([1, 2], 3, _)-domain_error(array_dimensions, [1, 2]),
    total([1|_], 1, _)-instantiation_error,
    total([1, _], 2, _)-instantiation_error,
    total([1, 2147483648], 2, _)-representation_error(int32),
    total([[1], [2, 3]], 3, _)-domain_error(array_dimensions, _),
    total(none, 0, _)-type_error(list, none),
    total([], -1, _)-domain_error(not_less_than_zero, -1),
    total('$array'(integer, [3], data(1)), 3, _)-type_error(array, _),
    number_cells([[1, 2], [3, 4], [5, 6]]-_)-domain_error(array_dimensions, _),
    bump([record(a)]-_, 1)-type_error(record, record(a)),
    squares(2000000000, _)-resource_error(memory)
]))) :- refused(Goal, Formal).
test(cyclic_arguments) :-
    Ring = [1|Ring], Nest = [Nest],
    refused(total(Ring, 1, _), type_error(_, _)), refused(total(Nest, 1, _), type_error(_, _)).

:- end_tests(c_references).

:- begin_tests(declarations).

test(missing_library, forall(member(File, ['libnothing.so', './libnothing.so', '']))) :-
    refused(load_foreign(File), existence_error(foreign_library, File)).
test(unresolved_until_global) :-
    refused(load_foreign('./libunresolved.so'), permission_error(load, foreign_library, _)),
    load_foreign('./libc_routines.so', [global(true)]),
    load_foreign('./libunresolved.so'),
    extassert(c(borrowed_count(return(int)))), borrowed_count(Count), call_count(Count).
test(wrong, forall(member(Declaration-Formal, [
    _-instantiation_error,
    c(f(_), cos)-instantiation_error,
    c(f(int), nothing)-existence_error(foreign_routine, nothing),
    fortran(f(double), cos)-existence_error(foreign_routine, cos),
    cobol(f(double), cos)-existence_error(foreign_routine, cos),
    ada(f, cos)-domain_error(foreign_declaration, _),
    c(1, cos)-type_error(callable, 1),
    c(f(word), cos)-domain_error(foreign_type, word),
    c(f(char(0)), cos)-domain_error(foreign_type, char(0)),
    c(f(return(int), return(int)), cos)-domain_error(foreign_type, _),
    c(f(return(array(int))), cos)-domain_error(foreign_type, _),
    c(f(inout(string)), cos)-domain_error(foreign_type, string),
    c(f(record(int)), cos)-domain_error(foreign_type, _),
    c(f(array(int, arg(2))), cos)-domain_error(foreign_type, arg(2)),
    c(f(packed(3, 4)), cos)-domain_error(foreign_type, _),
    c(user:ordinary(int), abs)-permission_error(modify, procedure, ordinary/1),
    c(atom_length(string, return(int)), strlen)-permission_error(modify, _, _)
]))) :- refused(extassert(Declaration), Formal).
test(too_large) :-
    Nest = record(Nest), refused(extassert(c(f(in(Nest)), cos)), representation_error(_)),
    length(Types, 100), maplist(=(int), Types), Head =.. [f|Types],
    refused(extassert(c(Head, cos)), representation_error(_)).
test(declared_again, true(X-Y == 1.0-0.0)) :-
    extassert(c(wave(double, return(double)), cos)), forall(between(1, 500, _), wave(0, _)), wave(0, X),
    extassert(c(wave(double, return(double)), sin)), wave(0, Y).
test(not_updated) :-
    predicate_property(cosine(_, _), foreign),
    refused(assertz(cosine(1, 2)), permission_error(modify, _, _)),
    refused(dynamic(user:cosine/2), permission_error(modify, _, _)).
test(forged_handle) :- refused('$foreign'(0, other(1)), existence_error(_, _)), refused('$foreign'(-1, a), existence_error(_, _)).

:- end_tests(declarations).
