% Tabled predicates: recursion, control, modes, exceptions, abolishing and declarations.

:- use_module(support/scratch).

sorted(Template, Goal, Sorted) :- findall(Template, Goal, Found), msort(Found, Sorted).

edge(a, b). edge(b, c). edge(c, a). edge(c, d).

:- table left/2, right/2, double/2, even/1, odd/1, fib/2, loop/0, shape/1, same/2, empty/1, counted/1.

left(X, Y) :- left(X, Z), edge(Z, Y).
left(X, Y) :- edge(X, Y).

right(X, Y) :- edge(X, Z), right(Z, Y).
right(X, Y) :- edge(X, Y).

double(X, Y) :- double(X, Z), double(Z, Y).
double(X, Y) :- edge(X, Y).

even(N) :- odd(M), M < 6, N is M+1.
even(0).
odd(N) :- even(M), N is M+1.

fib(0, 0) :- !.
fib(1, 1) :- !.
fib(N, F) :- A is N-1, B is N-2, fib(A, FA), fib(B, FB), F is FA+FB.

loop :- loop.

shape(f(_, _)). shape(f(X, X)). shape(f(_, _)). shape(1). shape(1.0). shape(1.0). shape(_). shape([a|_]).
shape(Big) :- member(_, [1, 2]), Big is 1 << 80.

same(X, X).

counted(X) :- flag(runs, N, N+1), member(X, [1, 2]).

:- table sum//1, product//1.

sum(V) --> sum(A), "-", product(B), { V is A-B }.
sum(V) --> product(V).
product(V) --> product(A), "*", factor(B), { V is A*B }.
product(V) --> factor(V).
factor(V) --> [C], { C >= 0'0, C =< 0'9, V is C-0'0 }.
factor(V) --> "(", sum(V), ")".

:- begin_tests(recursion, [setup(abolish_all_tables)]).

test(closure, [forall(member(Name, [left, right, double])), Ends == [a, b, c, d]]) :- sorted(Y, call(Name, a, Y), Ends).
test(open_closure, [forall(member(Name, [left, right, double])), N == 12]) :- aggregate_all(count, call(Name, _, _), N).
test(shared_variable, Xs == [a, b, c]) :- sorted(X, double(X, X), Xs).
test(ground) :- right(a, d), \+ right(d, a).
test(mutual, Ns == [0, 2, 4, 6]-[1, 3, 5, 7]) :- sorted(N, even(N), Even), sorted(N, odd(N), Odd), Ns = Even-Odd.
test(memo, F == 354224848179261915075) :- fib(100, F).
test(no_base, fail) :- loop.
test(no_clauses, fail) :- empty(_).
test(variants) :- findall(S, shape(S), Shapes), Big is 1 << 80, Shapes =@= [f(_, _), f(X, X), 1, 1.0, _, [a|_], Big].
test(aliasing) :- same(f(A, B), f(C, D)), A == C, B == D, A \== B.
test(answers_are_copies, Again == f(1)) :- same(f(1), Term), setarg(1, Term, 2), same(f(1), Again).
test(runs_once, N == 1) :- flag(runs, _, 0), forall(counted(_), counted(_)), flag(runs, N, N).
test(last_answer_leaves_no_choice, all(X-Det == [1-false, 2-true])) :- call_det(counted(X), Det).
test(grammar, all(V == [-5])) :- phrase(sum(V), "9-2-3*(6-2)").
test(cyclic_call, throws(error(type_error(acyclic_term, _), _))) :- X = f(X), same(X, _).
test(attributed_call, throws(error(type_error(free_of_attvar, _), _))) :- dif(X, a), same(X, _).

:- end_tests(recursion).

:- table unreachable/1, fanout/2, reaches_d/1, checked/1, guarded/1, delayed/1, constrained/1, long/1.
:- table win/2, liar/0, in_loop/2, s/0, p/0, q/0, r/0.

unreachable(X) :- member(X, [a, b, c, d]), tnot(right(d, X)), \+ left(d, X).

fanout(X, N) :- member(X, [a, d]), findall(Y, right(X, Y), Ys), length(Ys, N).

reaches_d(d) :- !.
reaches_d(X) :- edge(X, Y), reaches_d(Y), !.

checked(X) :- edge(Y, X), once(checked(Y)), X \== d.
checked(a).

guarded(N) :- catch(( guarded(M), integer(M), N is M+1, ( N > 2 -> throw(large) ; true ) ), large, N = many).
guarded(0).

delayed(X) :- dif(X, c), delayed(Y), edge(Y, X).
delayed(a).

constrained(X) :- dif(X, a).

long(N) :- length(Goals, 200), maplist(=(true), Goals), comma_list(Goal, [long(M), M < 3, N is M+1|Goals]), Goal.
long(0).

win(Moves, X) :- member(X-Y, Moves), \+ win(Moves, Y).

liar :- tnot(liar).

in_loop(_, 0).
in_loop(cut, 1) :- in_loop(cut, _), !.
in_loop(condition, X) :- ( in_loop(condition, 2) -> X = 1 ; X = 2 ).
in_loop(soft_condition, X) :- ( in_loop(soft_condition, _) *-> X = 1 ; X = 2 ).
in_loop(called_cut, 1) :- length(Goals, 200), maplist(=(true), Goals), comma_list(Goal, [in_loop(called_cut, _), !|Goals]), Goal.
in_loop(forall, 1) :- forall(in_loop(forall, X), X > 0).
in_loop(findall, N) :- findall(X, in_loop(findall, X), Xs), length(Xs, N).
in_loop(setof, N) :- setof(X, in_loop(setof, X), Xs), length(Xs, N).
in_loop(count, N) :- aggregate_all(count, in_loop(count, _), N).
in_loop(call_nth, N) :- call_nth(in_loop(call_nth, _), N).
in_loop(distinct, X) :- distinct(X, in_loop(distinct, X)).
in_loop(cleanup, 1) :- call_cleanup(in_loop(cleanup, _), true).
in_loop(woken, 1) :- freeze(X, in_loop(woken, _)), X = go, edge(a, b).

% No negation is reached before its table is complete, although all four mention one another.
s :- tnot(p), tnot(q), tnot(r).
p :- q, tnot(r), tnot(s).
q :- r, tnot(p).
r :- p, tnot(q).

:- begin_tests(control).

test(cut_leaves_it_complete, Ys == [a, b, c, d]) :- abolish_all_tables, once(right(a, _)), sorted(Y, right(b, Y), Ys).
test(condition, N == 12) :- abolish_all_tables, ( left(_, _) -> aggregate_all(count, left(_, _), N) ; N = 0 ).
test(setof, all(X-Ys == [a-[a, b, c, d], b-[a, b, c, d], c-[a, b, c, d]])) :- setof(Y, double(X, Y), Ys).
test(stratified, Xs == [a, b, c, d]) :- sorted(X, unreachable(X), Xs).
test(findall_inside, Pairs == [a-4, d-0]) :- sorted(X-N, fanout(X, N), Pairs).
test(final_cut, forall(permutation([a, b, c], Order))) :- abolish_all_tables, maplist(reaches_d, Order).
test(once_of_ground_call, Xs == [a, b, c]) :- sorted(X, checked(X), Xs).
test(catch_around_waiting_call, Ns == [0, 1, 2, many]) :- sorted(N, guarded(N), Ns).
test(constraint_across_waiting_call, Xs == [a, b]) :- sorted(X, delayed(X), Xs).
test(attributed_answer, throws(error(type_error(free_of_attvar, _), _))) :- constrained(_).
test(interpreted_body, Ns == [0, 1, 2, 3]) :- sorted(N, long(N), Ns).
test(game, Xs == [a, c]) :- sorted(X, win([a-b, b-c, c-d], X), Xs).
test(dynamically_stratified) :- s, \+ p.
test(game_with_a_loop, throws(error(permission_error(negate, incomplete_table, win(_, a)), _))) :- win([a-b, b-a], a).
test(liar, throws(error(permission_error(negate, incomplete_table, liar), _))) :- liar.
test(refused, forall(member(How-Action, [ cut-cut, condition-cut, soft_condition-cut, called_cut-cut, forall-negate,
                                          findall-aggregate, setof-aggregate, count-aggregate, call_nth-aggregate,
                                          distinct-aggregate, cleanup-suspend, woken-suspend ]))) :-
    catch(( in_loop(How, _), fail ), error(permission_error(Action, incomplete_table, _), _), true),
    \+ current_table(in_loop(How, _), _).
test(tnot_needs_a_table, throws(error(permission_error(tnot, non_tabled_procedure, edge/2), _))) :- tnot(edge(a, a)).
test(not_exists) :- not_exists(edge(d, _)), \+ not_exists(left(a, _)).

:- end_tests(control).

road(a, b, 7). road(a, c, 2). road(c, b, 3). road(b, d, 1). road(d, a, 1).

:- table distance(_, _, min), route(_, _, lattice(shorter/3)), pick(index, first, last, min, max, sum).
:- table least(min), best(+, po((>)/2)), joined(_, lattice(join)), paired(_, first), picky(lattice(refuse/3)).

distance(X, Y, D) :- road(X, Y, D).
distance(X, Y, D) :- distance(X, Z, A), road(Z, Y, B), D is A+B.

route(X, Y, [X, Y]) :- road(X, Y, _).
route(X, Y, [X|Rest]) :- road(X, Z, _), route(Z, Y, Rest).

shorter(A, B, Shorter) :- length(A, M), length(B, N), ( N < M -> Shorter = B ; Shorter = A ).

pick(Key, N, N, N, N, N) :- member(Key-N, [a-2, b-9, a-5, a-1, a-3]).

least(2.5). least(1). least(name). least(3).

best(k, 2). best(k, 3). best(k, 1).

joined(k, [N]) :- member(N, [3, 1, 2]).
join(A, B, Union) :- ord_union(A, B, Union).
join(_, _, unwanted).

paired(f(X), g(X, 1)). paired(f(X), g(X, 2)).

picky(1). picky(2). picky(3).
refuse(_, 2, 2).

:- begin_tests(modes).

test(min, Pairs == [a-7, b-5, c-2, d-6]) :- sorted(Y-D, distance(a, Y, D), Pairs).
test(bound_moded_argument) :- distance(a, b, 5), \+ distance(a, b, 7).
test(lattice, all(Route == [[c, b, d, a]])) :- route(c, a, Route).
test(each_argument_by_itself, all(Row == [[a, 2, 3, 1, 5, 11], [b, 9, 9, 9, 9, 9]])) :-
    Row = [K, A, B, C, D, E], pick(K, A, B, C, D, E).
test(numbers_by_value, all(X == [1])) :- least(X).
test(partial_order, all(X == [3])) :- best(k, X).
test(first_join_counts, all(Set == [[1, 2, 3]])) :- joined(k, Set).
test(failed_join_keeps_the_old, all(X == [2])) :- picky(X).
test(variables_shared_with_the_key) :- findall(K-V, paired(K, V), Pairs), Pairs =@= [f(X)-g(X, 1)].

:- end_tests(modes).

:- dynamic(fault/1).
:- dynamic(link/2).
:- table risky/2, outer/1, inner/1, linked/2, forgetful/1.
:- table fact/1 as dynamic.

risky(X, Y) :- edge(X, Z), risky(Z, Y), ( fault(Y) -> throw(fault) ; true ).
risky(X, Y) :- edge(X, Y).

outer(X) :- catch(inner(X), fault, X = caught).
outer(X) :- outer(Y), Y == caught, X = after.
inner(X) :- outer(X).
inner(_) :- throw(fault).

linked(X, Y) :- link(X, Y).

forgetful(0).
forgetful(N) :- forgetful(M), M < 3, abolish_all_tables, forgetful(0), N is M+1.

:- begin_tests(abolishing).

test(exception, Ys == [a, b, c, d]) :-
    assertz(fault(d)),
    catch(( risky(a, _), fail ), fault, true),
    \+ current_table(risky(_, _), _), \+ current_table(risky(b, _), _), current_table(risky(d, _), complete),
    retract(fault(d)),
    sorted(Y, risky(b, Y), Ys).
test(exception_inside_a_loop, Xs == [after, caught]) :- sorted(X, outer(X), Xs), \+ current_table(inner(_), _).
test(stale_until_abolished, Before-After == [1]-[1, 2]) :-
    assertz(link(a, 1)), linked(a, _), assertz(link(a, 2)),
    findall(Y, linked(a, Y), Before), abolish_all_tables, findall(Y, linked(a, Y), After).
test(during_an_enumeration, N == 144) :-
    aggregate_all(count, ( left(_, _), abolish_all_tables, right(_, _), abolish_all_tables ), N).
test(during_an_evaluation, Ns == [0, 1, 2, 3]) :- sorted(N, forgetful(N), Ns), \+ current_table(forgetful(_), _).
test(subgoals, Calls =@= [left(b, _)]) :-
    abolish_all_tables, left(a, _), left(b, _), left(_, c), !,
    abolish_table_subgoals(left(a, _)), abolish_table_subgoals(edge(_, _)),
    findall(Call, current_table(user:Call, _), Calls).
test(module, Used == 0) :- once(left(a, _)), abolish_module_tables(user), statistics(table_space_used, Used).
test(dynamic, Xs == [1]) :- assertz(fact(1)), assertz(fact(1)), findall(X, fact(X), Xs).

:- end_tests(abolishing).

rewrite(File, Text) :- setup_call_cleanup(open(File, write, Stream), write(Stream, Text), close(Stream)), consult(File).

hot(N) :- member(N, [1, 1]).
hot_answers(Ns) :- findall(N, hot(N), Ns).

:- begin_tests(declarations).

test(property) :- predicate_property(left(_, _), tabled), \+ predicate_property(edge(_, _), tabled).
test(clauses_stay, N == 2) :- predicate_property(left(_, _), number_of_clauses(N)).
test(listing, forall(member(Name-Start, [loop-':- table loop/0.\n\nloop :-', route-':- table route(_, _, lattice(shorter/3)).']))) :-
    with_output_to(atom(Text), listing(user:Name)),
    sub_atom(Text, 0, _, _, Start).
test(after_running, Lists == [[1], [1, 1]]) :-
    forall(between(1, 500, _), hot_answers([1, 1])),
    table(user:hot/1), hot_answers(Tabled), untable(hot/1), hot_answers(Plain),
    Lists = [Tabled, Plain].
test(reloading, Lists == [[1], [2], [3, 3]]) :-
    text_file('', File),
    findall(Xs,
            (   member(Text, [':- table v/1. v(1). v(1).', ':- table v/1. v(X) :- v(X). v(2).', 'v(3). v(3).']),
                rewrite(File, Text), findall(X, v(X), Xs)
            ),
            Lists).
test(reloading_what_it_calls, Xs == [2]) :-
    text_file(':- table w/1. w(X) :- base(X).', Rules), consult(Rules),
    text_file('', Facts), rewrite(Facts, 'base(1).'), w(_), rewrite(Facts, 'base(2).'),
    findall(X, w(X), Xs).
test(clauses_after_a_call, Xs == [1, 2]) :-
    text_file(':- table late/1. late(1). :- late(_). late(2).', File), consult(File), findall(X, late(X), Xs).
test(modules, Pair == [1]-[2]) :-
    text_file(':- module(first, [one/1]). :- table one/1, t/1. one(X) :- t(X). t(X) :- t(X). t(1).', First),
    text_file(':- module(second, []). :- table t(lattice(j/3)). j(_, _, 2). t(0). t(1).', Second),
    use_module(First), use_module(Second),
    findall(X, one(X), Ones), findall(X, second:t(X), Twos), Pair = Ones-Twos.
test(depth_limit) :- call_with_depth_limit(left(a, d), 5, Depth), integer(Depth).
test(errors, forall(member(Specification-Formal,
                           [ _-instantiation_error, 3-type_error(predicate_indicator, 3), z/a-type_error(integer, a),
                             z(most)-domain_error(tabled_mode, most), z(lattice(j/2))-domain_error(tabled_mode, j/2),
                             (z/1 as incremental)-domain_error(table_option, incremental),
                             atom_length/2-permission_error(modify, static_procedure, atom_length/2) ]))) :-
    catch(( table(Specification), fail ), error(Found, _), Found == Formal).

:- end_tests(declarations).
