% Dicts: their notation, their predicates, and functions on them in clauses.

:- expects_dialect(swi).

Point.scaled(Factor) := user{x: X, y: Y} :- X is Point.x * Factor, Y is Point.y * Factor.
Point.sum() := Sum :- Sum is Point.x + Point.y.
Point.first() := Point.x.

name_of(Person, Person.name).

greeting(Person) --> [hello, Person.name].

adult(Person, Answer), Person.age >= 18 => Answer = Person.name.
adult(_, Answer) => Answer = nobody.

named(Person, Person.name) => true.

people([_{name: ann, age: 41}, _{name: bob, age: 7}]).

read_error(Text) :- catch(( term_string(_, Text), fail ), error(syntax_error(_), _), true).

:- begin_tests(dicts).

test(keys_are_sorted) :- t{b: 2, a: 1, 3: c} == t{3: c, a: 1, b: 2}.
test(unification, T-X == t-2) :- T{a: 1, b: X} = t{b: 2, a: 1}.
test(other_keys_do_not_unify, fail) :- _{a: 1} = _{a: 1, b: 2}.
test(written, S == "t{-1:x,'A b':\"s\",a: -1,b:(c,d),e:u{}}") :-
    format(string(S), "~q", [t{a: -1, b: (c, d), 'A b': "s", e: u{}, -1: x}]).
test(reads_back, forall(member(D, [_{}, 'a b'{[]: {}, {}: [], + : (a:-b), ',': -}, -t{a: _}, '$dict'(t, b, 1, a, 2), '$dict'(1)]))) :-
    term_to_atom(D, Text), term_to_atom(Back, Text), Back =@= D.
test(reads_back_among_operators) :-
    Parts = [t{}, _{a: -}, dynamic{a: {}}, {a}, dynamic, -, - 1, -1, 'A', "s", (a :- b), (a, b), a:b, [x]],
    forall(( member(A, Parts), member(B, Parts),
             member(T, [dynamic(A), -(A), A - B, A mod B, A:B, t{k: A, l: B}, t{1: A:B}, {A}]) ),
           ( term_to_atom(T, Text), term_to_atom(Back, Text), Back =@= T )).
test(bad_notation, forall(member(Text, ["_{a: 1, a: 2}", "_{a = 1}", "_{\"a\": 1}", "_{1.5: a}", "_{a: 1,}", "f(a).g"]))) :-
    read_error(Text).
test(operator_before_braces_is_no_tag, X == -({}(a))) :- X = -{a}.
test(positions, P = dict_position(0, 7, 0, 1, [2-3, 5-6])) :- term_string(_, "t{a: 1}", [subterm_positions(P)]).

test(get, X == 2) :- get_dict(b, _{a: 1, b: 2}, X).
test(get_missing, fail) :- get_dict(c, _{a: 1}, _).
test(get_each, all(K-V == [a-1, b-2])) :- get_dict(K, _{b: 2, a: 1}, V).
test(get_from_no_dict, error(type_error(dict, f))) :- get_dict(a, f, _).
test(bad_key, error(type_error('dict-key', "a"))) :- get_dict("a", _{a: 1}, _).
test(put, D == t{a: 1, b: 5, c: 3}) :- put_dict(b, t{a: 1, b: 2}, 5, E), put_dict(c, E, 3, D).
test(put_many, D == t{a: 1, b: 2, c: 3}) :- put_dict([a=1, b-2], t{a: 0, c: 3}, D).
test(delete, V-D == 1-t{b: 2}) :- del_dict(a, t{a: 1, b: 2}, V, D).
test(pairs, P == [a-1, b-2, c-3]) :- dict_create(D, t, [c(3), a=1, b:2]), dict_pairs(D, t, P).
test(duplicate, error(duplicate_key(a))) :- dict_pairs(_, t, [a-1, a-2]).
test(many_keys) :-
    numlist(1, 100, Numbers),
    foldl([N, Old, New]>>( atom_concat(k, N, Key), put_dict(Key, Old, N, New) ), Numbers, t{}, D),
    dict_size(D, 100),
    forall(member(M, Numbers), ( atom_concat(k, M, K), get_dict(K, D, M) )).
test(select, X-R =@= 1-_{b: 2}) :- select_dict(_{a: X}, t{a: 1, b: 2}, R).
test(select_missing, fail) :- _{c: _} :< t{a: 1}.
test(operators_read_back, [forall(member(Term, [dynamic(>:<(a)), dynamic(:<(a, b) - c), dynamic((>:<) - a)])), Read == Term]) :-
    term_to_atom(Term, Text), term_to_atom(Read, Text).
test(common_keys, X == 1) :- _{a: X, c: 3} >:< t{a: 1, b: 2}.
test(assignment_is_undone, D == t{a: 1}) :- D = t{a: 1}, ( b_set_dict(a, D, 2), fail ; true ).
test(assignment_stays, D == t{a: 2}) :- D = t{a: 1}, ( nb_set_dict(a, D, 2), fail ; true ).
test(options, X-Y == 1-d) :- option(a(X), _{a: 1}), option(b(Y), _{a: 1}, d).
test(merged_options, L-D =@= [a(1), b(3)]-_{a: 1, b: 2}) :-
    merge_options(t{a: 1}, t{a: 2, b: 3}, L), dict_options(D, [a(1), b=2, a(3)]).
test(new_tag, D == u{a: 1}) :- dict_create(D, u, t{a: 1}).
test(lists_as_dicts, X-Y == 1-2) :- [a=X] :< t{a: 1}, _{b: Y} :< [b-2].
test(exchange, V-D == 1-t{a: 2}) :- get_dict(a, t{a: 1}, V, 2, D).
test(same_keys, L-K-T == [t{a: 1, b: null}, t{a: null, b: 2}]-[a, b]-t) :-
    dicts_to_same_keys([t{a: 1}, t{b: 2}], dict_fill(null), L), dicts_same_keys(L, K), dicts_same_tag(L, T).
test(slices, L == [t{a: 1}, u{}]) :- dicts_slice([a], [t{a: 1, b: 2}, u{b: 3}], L).

test(field, X == 3) :- D = _{a: _{b: 2}, table: 1}, X is D.table + D.a.b.
test(missing_field, error(existence_error(key, b, _))) :- D = _{a: 1}, _ = D.b.
test(variable_key, all(K-V == [a-1, b-2])) :- V = _{a: 1, b: 2}.K.
test(get_function, X-Y == 1-none) :- D = _{a: _{b: 1}}, X = D.get(a/b), Y = D.get(c, none), \+ _ = D.get(c).
test(put_function, E =@= t{a: 1, b: _{c: 2}, d: 3}) :- D = t{a: 1}, E = D.put(b/c, 2).put([d=3]).
test(defined_functions, S-F == 9-1) :- P = user{x: 1, y: 2}, S = P.scaled(3).sum(), F = P.first().
test(in_a_head, N == ann) :- name_of(_{name: ann}, N).
test(in_a_grammar_rule, L == [hello, ann]) :- phrase(greeting(_{name: ann}), L).
test(in_a_matching_rule, L == [ann, nobody]) :- people(P), maplist(adult, P, L).
test(in_the_head_of_a_matching_rule, N == ann) :- named(_{name: ann}, N).
test(in_a_lambda, L == [41, 7]) :- people(Ps), maplist([P, A]>>(A = P.age), Ps, L).
test(in_setof, L == [7, 41]) :- people(Ps), setof(A, P^( member(P, Ps), A = P.age ), L).
test(only_in_the_branch_taken, X == none) :- D = _{}, ( get_dict(a, D, _) -> X = D.a ; X = none ).

test(from_json, D =@= _{a: [1, null, "s", _{b: true}]}) :- atom_json_dict('{"a": [1, null, "s", {"b": true}]}', D, []).
test(tag_from_json, D == p{a: 2}) :- atom_json_dict('{"t": "p", "a": 2}', D, [tag(t)]).
test(to_the_current_output, S == "{\"a\":1}") :-
    with_output_to(string(S), json_write_dict(current_output, _{a: 1}, [width(0)])).
test(to_json, A == '{"a":[null,"s"],"b":{}}') :- atom_json_dict(A, _{b: _{}, a: [null, "s"]}, [width(0)]).

:- end_tests(dicts).
