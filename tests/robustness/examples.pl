% Goals that succeed, and whose arguments have much structure. A probe damages one part of such a goal.
% The first argument is the feature that the goal needs.

:- module(examples, [example/2]).

:- use_module(library(clpfd)).

example(core, write_term(f('A', [1, 2], X), [quoted(true), max_depth(3), variable_names(['X' = X]), priority(200)])).
example(core, term_string(_, 'f(X, "a")', [variable_names(_), double_quotes(codes), singletons(_)])).
example(core, format(atom(_), '~w~t~*|~2f~W~s', [a, 9, 1.5, f(x), [max_depth(2)], "ab"])).
example(core, format_time(atom(_), '%Y %j %H', date(2024, 2, 29, 1, 2, 3.5, 0, -, -))).
example(core, date_time_stamp(date(2024, 2, 29, 1, 2, 3.5, 0, -, -), _)).
example(core, json_write(user_output, json([a = [1, 2.5, @(null)], b = json([])]), [width(10), step(2)])).
example(core, csv_write_stream(user_output, [row(a, 1), row('b,c', 2.5)], [separator(0';)])).
example(core, ( array_new(float, [2, 3], A), array_set(A, [1, 2], 1.5), array_get(A, [1, 2], _) )).
example(core, ( assertz((rule(X, [Y|_]) :- X > 1 + 2, \+ Y = a, findall(Z, between(1, 2, Z), _) -> true ; true)),
                forall(between(1, 500, N), rule(N, [b])), retractall(rule(_, _)) )).
example(core, ( table(best(_, min, lattice(user:plus/3)) as dynamic), assertz(best(a, 1, 2)), best(a, _, _),
                retractall(best(_, _, _)), untable(best/3) )).
example(core, phrase(( [a], \+ [c], { true }, "b" ; call(=) ), [a, 0'b])).
example(core, aggregate_all(r(count, max(X, Y), sum(X * 2)), member(X-Y, [1-a, 2-b]), _)).
example(core, foldl([X, Y, Z]>>(Z is X + Y), [1, 2], 0, _)).
example(core, portray_clause((a(X) :- b(X, "s"), ( c -> d ; \+ e )))).
example(core, print_message(error, error(type_error(integer, a), context(f/1, text)))).
example(core, when(( nonvar(X) ; ?=(X, _) ), true)).
example(core, sort(1, @>=, [f(1, a), f(2, b)], _)).
example(core, load_clauses([ property(d(in(k, [integer(1, 9), atom([a])], excl), out(v, list(struct(f/1)))), [dynamic, max = 4]),
                             property(e(io(x, integer)), [known, array(1, 3)]), preassert(e(2)), d(1, [f(x)]) ],
                           ( assertz(d(2, [])), d(2, _), retract(d(1, _)), assertz(e(2)) ))).
example(clpfd, ( [X, Y] ins 0..9 \/ 20, 3 * X + abs(Y) #= Z mod 7, X #< Y #<==> _, Z in -5..5, labeling([ff, max(X + Y)], [X, Y, Z]) )).
example(clpfd, ( scalar_product([2, 3], [X, Y], #=<, 12), [X, Y] ins 1..4, all_distinct([X, Y, 2]), copy_term(X, _, _), label([X, Y]) )).
example(clpfd, ( tuples_in([[X, Y]], [[1, 2], [3, 4]]), element(I, [1, X, 5], Y0), Y0 #> 2, label([X, Y, I]) )).
example(clpfd, ( global_cardinality([X, Y, 1], [1-2, 2-_]), lex_chain([[X, 1], [Y, 2]]), label([X, Y]) )).
example(clpfd, ( circuit([X, Y, 1]), label([X, Y]) )).
example(clpfd, ( [S, T] ins 0..5, cumulative([task(S, 2, _, 1, a), task(T, 3, _, 2, b)], [limit(2)]), label([S, T]) )).
example(clpfd, ( automaton([X, 1], [source(a), sink(b)], [arc(a, 0, a), arc(a, 1, b)]), disjoint2([r(X, 1, 0, 1), r(2, 1, 0, 1)]) )).
example(search, par_findall(X-Y, ( between(1, 9, X), member(Y, [a, 2]), X * X > 5, \+ X == Y ), _, [grain(0), threads(2), vector(true)])).
example(search, par_aggregate_all(max(X + Y, X), ( between(1, 4, X), between(X, 5, Y), X =\= Y // 2 ), _, [grain(0), vector(true)])).
example(search, par_split(X, ( between(1, 9, X) ; X = a ), 3, _)).
example(graphics, picture_hit([ named(a, fill(red, stroke(blue, 2, rectangle(0, 0, 9, 9, 2)))), dash([2, 1], line([0-0, 5-5])),
                                rotate(30, scale(2, 1, path([move(0, 0), curve(1, 2, 3, 4), close]))),
                                font_size(9, align(centre, text(30, 30, a))), transform(1, 0, 0, 1, 40, 40, ellipse(1, 1, 2, 3)) ], 7, 2, _)).
example(graphics, ( plot_picture([1-2, 3-4.5], [type(bars), size(200, 200), title(t)], Picture), picture_bounds(Picture, _) )).
example(graphics, ( tree_picture(node(a, red, [node(b, [])]), [max_nodes(5), font_size(9)], Picture), picture_bounds(Picture, _) )).
example(sql, sql('SELECT ?, ?, ?', [1, a, date(2024, 1, 2)], _)).
example(sql, ( extdefine(rdb(row(nchar(20), int), numbers)), transaction(( assertz(row(a, 1)), retract(row(a, _)) )) )).
example(sql, ( extdefine(rdb(pair/2, numbers(name, value))), \+ sql_join(( pair(_, X), pair(z, Y), X + 1 < Y )) )).

load_clauses(Clauses, Goal) :-
    gensym(loaded, Module),
    with_output_to(string(Text), forall(member(Clause, Clauses), write_term(Clause, [quoted(true), fullstop(true), nl(true)]))),
    setup_call_cleanup(open_string(Text, In), load_files(Module:Module, [stream(In)]), close(In)),
    call(Module:Goal).
