% Hash tables, tries, digests, dates and the other small libraries that programs for SWI-Prolog call.

:- expects_dialect(swi).
:- use_module(library(clp/clpfd)).
:- use_module(library(dcg/basics)).

:- dynamic(fact/1).
fact(a).
fact(b).

from_text(Text, Goal) :-
    current_input(Old),
    setup_call_cleanup(( open_string(Text, In), set_input(In) ), Goal, ( set_input(Old), close(In) )).

:- begin_tests(small_libraries).

test(table_grows) :-
    numlist(1, 200, Keys), pairs_keys_values(Pairs, Keys, Keys),
    ht_pairs(Table, Pairs), ht_size(Table, 200), ht_keys(Table, Keys), ht_pairs(Table, Pairs),
    forall(member(Key, Keys), ht_get(Table, Key, Key)).
test(table_changes, [Old, New, Pairs] == [1, none, [b-4]]) :-
    ht_new(T), ht_put(T, a, 1), ht_put(T, a, 2, none, Old), ht_put(T, b, 3, none, New),
    \+ ht_put_new(T, a, 0), ht_update(T, b, 3, 4), ht_del(T, a, 2), findall(K-V, ht_gen(T, K, V), Pairs).
test(table_backtracks, fail) :- ht_new(T), ( ht_put(T, a, 1), fail ; ht_get(T, a, _) ).
test(table_key_is_ground, error(instantiation_error)) :- ht_new(T), ht_put(T, f(_), 1).

test(trie_keys_are_variants, V == 2) :-
    trie_new(T), trie_insert(T, f(X, X), 1), trie_insert(T, f(_, _), 2), \+ trie_insert(T, f(Y, Y), 1),
    trie_lookup(T, f(_, _), V), \+ trie_lookup(T, f(a, b), _).
test(trie_survives_backtracking, L == [b-2]) :-
    trie_new(T), forall(member(K-V, [a-1, b-1, b-2]), trie_update(T, K, V)),
    trie_delete(T, a, 1), findall(A-B, trie_gen(T, A, B), L), trie_destroy(T), \+ is_trie(T).
test(trie_conflict, error(permission_error(modify, trie_key, a))) :-
    trie_new(T), trie_insert(T, a, 1), trie_insert(T, a, 2).

test(md5, H == '900150983cd24fb0d6963f7d28e17f72') :- md5_hash("abc", H, []).
test(sha1, H == a9993e364706816aba3e25717850c26c9cd0d89d) :- sha_hash(abc, B, []), hash_atom(B, H).
test(sha256, H == ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad) :- crypto_data_hash(`abc`, H, []).
test(digest_encoding, A == B) :- md5_hash("é", A, []), md5_hash([195, 169], B, [encoding(octet)]).
test(variant_hash) :- variant_sha1(f(X, X), A), variant_sha1(f(Y, Y), A), \+ variant_sha1(f(X, Y), A).
test(base64, forall(member(P-E, [''-'', f-'Zg==', fo-'Zm8=', foo-'Zm9v', '???>'-'Pz8/Pg==']))) :-
    base64(P, Made), Made == E, base64(Back, E), Back == P.
test(base64url, E == 'Pz8_Pg==') :- base64url('???>', E).
test(bytes, B-S == [97, 195, 169, 226, 130, 172, 240, 159, 152, 128]-"aé€\U0001F600") :-
    string_bytes("aé€\U0001F600", B, utf8), string_bytes(S, B, utf8).
test(bytes_of_other_encodings, forall(member(E-B, [shift_jis-[0x95, 0x5c], euc_jp-[0xc9, 0xbd], utf16be-[0x88, 0x68]]))) :-
    string_bytes('表', Made, E), Made == B, string_bytes(S, B, E), S == "表".
test(bytes_errors, [forall(member(G-E,
        [ string_bytes('表', _, octet)-representation_error(encoding), string_bytes(a, _, morse)-domain_error(encoding, morse),
          string_bytes(_, [256], utf8)-type_error(byte, 256), string_bytes(_, [1|_], utf8)-instantiation_error
        ])), error(E)]) :-
    call(G).
test(overlong_bytes, error(representation_error(encoding))) :- string_bytes(_, [224, 128, 128], utf8).

test(days, W-D == 4-61) :- day_of_the_week(date(2020, 1, 2), W), day_of_the_year(date(2020, 3, 1), D).
test(date_part, T == time(3, 4, 5)) :- date_time_value(time, date(2020, 1, 2, 3, 4, 5, 0, -, -), T).
test(parse_time, forall(member(Text-Stamp, [ '2020-01-02'-1577923200, "2020-01-02T03:04:05.5+02:00"-1577927045.5,
                                             'Thu, 02 Jan 2020 03:04:05 GMT'-1577934245 ]))) :-
    parse_time(Text, Found), Found =:= Stamp.
test(no_time, fail) :- parse_time(soon, _).

test(concurrent, L-X == [a, c]-1) :- concurrent_maplist([Ys, Y]>>member(Y, Ys), [[a, b], [c]], L), concurrent(2, [X = 1], []).
test(functions_as_predicates, P-R == 8-3) :- pow(2, 3, P), round(2.5, R).
test(classes, L-W == 0'a-15) :- is_digit(0'1), \+ is_alpha(0'1), to_lower(0'A, L), once(is_digit(0'f, 16, W)).
test(floats, C-L-H == subnormal-1-3) :- float_class(1.0e-310, C), bounded_number(L, H, 2).
test(atomics_to_string, S == "a-1-b") :- atomics_to_string([a, 1, "b"], -, S).
test(readln, W == ['Hi', ',', you_2, 3.5, '.']) :- from_text("Hi, you_2 3.5.\nmore", readln(W)).
test(broadcast, all(X == [1])) :- listen(me, ask(Y), Y = 1), broadcast(ask(_)), broadcast_request(ask(X)), unlisten(me).
test(print_term, S == "f([ aaaa,\n    g(b)\n  ],\n  'C'\n)") :-
    with_output_to(string(S), print_term(f([aaaa, g(b)], 'C'), [right_margin(10)])).
test(partial_copy) :- copy_term([X], f(X, Y), [Z], f(A, B)), A == Z, Z \== X, B == Y.
test(functor_type, T-U == atom-compound) :- functor(a, _, _, T), functor(f(x), _, _, U).
test(most_general) :- is_most_general_term(f(_, _)), \+ is_most_general_term(f(X, X)).
test(write_length, L == 6) :- write_length(f('A'), L, [quoted(true)]), \+ write_length(abc, _, [max_length(2)]).
test(nth_clause, X-N == b-2) :- nth_clause(fact(_), 2, R), clause(fact(X), true, R), nth_clause(_, N, R).
test(other_name_of_clpfd) :- current_op(700, xfx, #=).
test(grammars_take_characters, D-N == '1'-23) :- phrase(( digit(D), whites, integer(N) ), ['1', ' ', '2', '3']).
test(strings_precede_atoms, L == [1, "b", a, f(x)]) :- msort([a, f(x), "b", 1], L).
test(current_streams_have_names, S-C == "a"-x) :-
    with_output_to(string(S), write(current_output, a)), from_text("x", get_char(current_input, C)).

test(longer_digests, forall(member(A-Start, [sha224-'23097d22', sha384-cb00753f, sha512-ddaf35a1]))) :-
    crypto_data_hash(abc, H, [algorithm(A)]), atom_prefix(H, Start).
test(default_digest, A == sha256) :- crypto_data_hash(abc, _, [algorithm(A)]).
test(unknown_digest, error(domain_error(algorithm, crc))) :- crypto_data_hash(abc, _, [algorithm(crc)]).
test(base64_of_text, E-P == "w6k="-"é") :- base64_encoded("é", E, []), base64_encoded(P, E, []), base64(f, "Zg==").
test(base64_unpadded, E-P == 'Zg'-f) :- base64_encoded(f, E, [padding(false), as(atom)]), base64(P, E).
test(no_base64, [forall(member(E, [a, 'a$==', 'Zg=a'])), error(syntax_error(base64))]) :- base64(_, E).
test(other_dates, forall(member(Text-Stamp, [ '2020-W01-1'-1577664000, '2021W532'-1641254400, '2020-123'-1588377600,
                                              '20200102T030405Z'-1577934245 ]))) :-
    parse_time(Text, iso_8601, Found), Found =:= Stamp.
test(impossible_time, [forall(member(Text, ['2020-13-01', '2020-01-32', '2020-01-02T25:00Z'])), fail]) :- parse_time(Text, _).
test(destroyed_trie, error(existence_error(trie, _))) :- trie_new(T), trie_destroy(T), trie_insert(T, a).
test(latest_listener_first, S == "ba") :-
    listen(us, e, write(a)), listen(us, e, write(b)), with_output_to(string(S), broadcast(e)),
    unlisten(us, e), \+ listening(us, _, _).
test(concurrent_tests, all(X == [2])) :-
    concurrent_forall(member(Y, [1, 2]), Y > 0), concurrent_and(member(X, [1, 2]), X > 1), thread_self(main).
test(one_bound, H == 3) :- bounded_number(1, H, 2), \+ bounded_number(2, _, 2).
test(partial_copy_keeps_attributes, fail) :- freeze(X, fail), copy_term([X], f(X), _, f(a)).
test(code_outside_the_string, error(domain_error(range(1, 1), 2))) :- get_string_code(2, "a", _).
test(blobs, T-U == text-stream) :- blob(a, T), current_output(S), blob(S, U), \+ blob(1, _).
test(older_names, S-L == "a\n"-[a]) :- with_output_to(string(S), write_ln(a)), sublist(atom, [a, 1], L).

:- end_tests(small_libraries).
