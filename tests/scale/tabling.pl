% Tabling with many programs, many tables, deep recursion and large terms.

:- use_module('../prolog/support/random_tables').

:- table depth/2, ring/2, count/1, echo/2, named/2, multiple/2, stepped/2, outlived/1.

depth(0, 0).
depth(N, D) :- N > 0, M is N-1, depth(M, E), D is E+1.

ring(N, X) :- M is (N+1) mod 100000, ring(M, X).
ring(99999, end).

count(0).
count(N) :- count(M), M < 300000, N is M+1.

echo(X, X).

multiple(Stride, X) :- between(1, 300000, N), X is N*Stride.

% The atoms are reachable only from calls, answers and waiting frames.
named(Limit, N-Name) :-
    atomic_list_concat([waiting_, Limit], Prefix),
    named(Limit, M-_), M < Limit, N is M+1,
    atomic_list_concat([Prefix, N], Name),
    ( N mod 1000 =:= 0 -> garbage_collect_atoms ; true ).
named(_, 0-start).

% Once the helpers are hot, they hand their outputs back in registers.
stepped(Key, N) :- next(Key, M), N is M+0.
stepped(_, 0).

next(Key, N) :- previous(Key, M), M < 3, N is M+1.
previous(Key, N) :- stepped(Key, M), N = M.

% The clause that waits is gone before it goes on.
:- dynamic(passing/1).

outlived(N) :- assertz((passing(N) :- outlived(M), M < 3, N is M+1)), passing(N).
outlived(0) :- retractall(passing(_)), forall(between(1, 100, N), ( assertz(passing(N)), retract(passing(N)) )).
outlived(_) :- garbage_collect_atoms, fail.

doubled(0, Term, Term) :- !.
doubled(Depth, Inner, Term) :- Less is Depth-1, doubled(Less, Inner+Inner, Term).

unshared(0, a) :- !.
unshared(Depth, Left+Right) :- Less is Depth-1, unshared(Less, Left), unshared(Less, Right).

:- begin_tests(tabling_scale).

test(stratified, forall(between(1, 200, Seed))) :- agrees(stratified, Seed).
test(looping, forall(between(201, 300, Seed))) :- agrees(looping, Seed).
test(distances, forall(between(301, 360, Seed))) :- agrees_on_distances(Seed).
test(deep_recursion, D == 300000) :- depth(300000, D).
test(large_component, all(X == [end])) :- ring(0, X).
test(many_answers, N == 300001) :- aggregate_all(count, count(_), N).
test(regular_answers, [forall(member(Stride, [832040, 4294967296, 0.5])), N == 300000]) :-
    aggregate_all(count, multiple(Stride, _), N).
test(long_list) :- numlist(1, 300000, List), echo(List, Copy), Copy == List.
test(many_variables) :- length(List, 100000), echo(List-List, Copy), Copy == List-List.
test(sharing_makes_no_variant, N == 1) :-
    abolish_all_tables,
    doubled(17, a, Shared), unshared(17, Tree), echo(Shared, _), echo(Tree, _),
    aggregate_all(count, current_table(user:_, _), N).
test(outputs_in_registers) :- forall(between(1, 20000, Key), findall(N, stepped(Key, N), [0, 1, 2, 3])).
test(code_stays, all(N == [0, 1, 2, 3])) :- outlived(N).
test(atoms_stay) :-
    forall(( named(5000, N-Name), N > 0 ), atomic_list_concat([waiting_, 5000, N], Name)).

:- end_tests(tabling_scale).
