% Loading files: modules, imports, expansion, conditional compilation and reloading.

:- dynamic((said/1, seen/1, capturing/0)).

message_hook(Term, _, _) :- capturing, assertz(said(Term)).

% Runs Goal and gives the messages that it would have printed.
messages(Goal, Messages) :-
    setup_call_cleanup(assertz(capturing), once(Goal), retractall(capturing)),
    findall(Message, retract(said(Message)), Messages).

% Writes a file of lines into a folder that all the tests share.
source(Name, Lines, File) :-
    folder(Folder),
    atomic_list_concat([Folder, /, Name, '.pl'], File),
    setup_call_cleanup(open(File, write, Out), forall(member(Line, Lines), format(Out, '~w~n', [Line])), close(Out)).

source(Name, Lines) :- source(Name, Lines, _).

load(Name, Lines) :- load(Name, Lines, []).

load(Name, Lines, Messages) :-
    source(Name, Lines, File),
    messages(consult(File), Messages).

folder(Folder) :- nb_getval(folder, Folder).

make_folder :- tmp_file(loading, Folder), make_directory(Folder), nb_setval(folder, Folder).

remove_folder :- folder(Folder), delete_directory_and_contents(Folder).

trail(Items) :- findall(Item, retract(seen(Item)), Items).

:- begin_tests(loading, [setup(make_folder), cleanup(remove_folder)]).

test(list_consults, X == 1) :- source(listed, ['listed(1).'], F), [F], listed(X).
test(extension_is_added, X == 1) :-
    source(bare, ['bare(1).'], F), atom_concat(Base, '.pl', F), consult(Base), bare(X).
test(stream, X == 1) :-
    open_string('streamed(1).', In), load_files(from_text, [stream(In)]), close(In), streamed(X).
test(interpreter_line) :- load(script, ['#!/usr/bin/env ronri', 'script.']), script.
test(end_of_file_stops, all(X == [1])) :- load(stops, ['stops(1).', 'end_of_file.', 'stops(2).']), stops(X).
test(missing_file, error(existence_error(source_sink, no_such_file))) :- consult(no_such_file).
test(missing_library, error(existence_error(source_sink, library(none)))) :- use_module(library(none)).
test(optional_file) :- load_files(no_such_file, [if(exists)]).
test(unbound_file, error(instantiation_error)) :- consult(_).
test(not_a_file, error(domain_error(source_sink, 1))) :- consult(1).
test(built_in_library) :- use_module(library(strings)).
test(search_path, X == 1) :-
    source(aliased, ['aliased(1).']), folder(Folder),
    assertz(file_search_path(here, Folder)), ensure_loaded(here(aliased)), aliased(X).

test(goes_on_after_errors, Xs == [1, 3]) :-
    load(faulty, ['faulty(1).', 'faulty(2 2).', ':- throw(oops).', '7.', 'write(_).', 'faulty(3).'], Messages),
    Messages = [error(syntax_error(_), stream(_, 2, 9, _)), oops, error(type_error(callable, 7), _),
                error(permission_error(modify, static_procedure, write/1), _)],
    findall(X, faulty(X), Xs).
test(singletons, Names == ['A']) :- load(single, ['single(A, _B, C, C).'], [singletons(_, Names)]).
test(style_check) :- load(styled, [':- style_check(-singleton).', 'styled(A).']).
test(discontiguous, M-Xs == [discontiguous(user:apart/1, user:amid/0)]-[1, 2]) :-
    load(apart, ['apart(1).', 'amid.', 'apart(2).'], M),
    findall(X, apart(X), Xs).
test(declared_discontiguous) :- load(spread, [':- discontiguous spread/1.', 'spread(1).', 'gap.', 'spread(2).']).
test(heritage_declarations, B == true) :-
    load(old, [':- mode old(+).', ':- public old/1.', 'old(1).']), clause(old(1), B).

test(initialization_runs_after_the_load, T == [now, directive, first, second]) :-
    load(starts, [':- initialization(assertz(seen(first))).', ':- initialization(later).',
                  ':- initialization(assertz(seen(now)), now).', ':- assertz(seen(directive)).',
                  'later :- assertz(seen(second)).']),
    trail(T).
test(load_context, T == [plunit_loading-F-2]) :-
    source(context, ['', ':- prolog_load_context(module, M), source_location(F, L), assertz(seen(M-F-L)).'], F),
    consult(F), trail(T).
test(no_load_context_afterwards, fail) :- prolog_load_context(_, _).
test(double_quotes_ends_with_the_file, X-Q == a-codes) :-
    load(quotes, [':- set_prolog_flag(double_quotes, atom).', 'quotes("a").']),
    quotes(X), current_prolog_flag(double_quotes, Q).
test(source_file, Found == F) :- source(owner, ['owned.'], F), consult(F), source_file(owned, Found).

test(ensure_loaded_loads_once, T == [once]) :-
    source(single_load, [':- assertz(seen(once)).'], F), ensure_loaded(F), ensure_loaded(F), trail(T).
test(include, all(X == [1, 2, 3])) :-
    source(part, ['whole(2).']), load(whole, ['whole(1).', ':- include(part).', 'whole(3).']), whole(X).
test(include_cycle) :-
    load(circle, [':- include(circle).'], [error(permission_error(include, source_sink, circle), _)]).
test(a_file_may_consult_itself) :- load(selfish, [':- consult(selfish).']).

test(reload_replaces, all(X == [2])) :- load(again, ['again(1).']), load(again, ['again(2).']), again(X).
test(reload_removes, error(existence_error(procedure, _:gone/0))) :-
    load(shrinks, ['gone.']), load(shrinks, []), gone.
test(reload_reaches_callers, X == 2) :-
    load(caller, ['caller(X) :- callee(X).']), load(callee, ['callee(1).']), caller(1),
    load(callee, ['callee(2).']), caller(X).
test(running_call_keeps_its_clauses, all(X == [1, 2])) :-
    load(running, ['running(1).', 'running(2).']), running(X), load(running, ['running(3).']).
test(another_file_redefines, all(X == [2])) :-
    load(one, ['contested(1).']), load(other, ['contested(2).'], [redefined(user:contested/1, _)]), contested(X).
test(multifile, all(X == [2, 3])) :-
    load(left, [':- multifile shared/1.', 'shared(1).']), load(right, [':- multifile shared/1.', 'shared(2).']),
    load(left, [':- multifile shared/1.', 'shared(3).']), shared(X).
test(unload, error(existence_error(procedure, _:brief/0))) :-
    source(brief, ['brief.'], F), consult(F), unload_file(F), brief.
test(make_follows_includes, all(X == [2])) :-
    source(inner, ['made(1).'], Inner), load(outer, [':- include(inner).']),
    time_file(Inner, Time),
    once((repeat, source(inner, ['made(2).']), \+ time_file(Inner, Time))),
    messages(make, _), made(X).

test(conditions, all(X == [2, 5])) :-
    load(branches, [':- if(fail).', 'branch(1). not valid.', ':- if(true).', 'branch(0).', ':- endif.',
                    ':- elif(true).', 'branch(2).', ':- elif(true).', 'branch(3).', ':- else.', 'branch(4).',
                    ':- endif.', ':- if(fail).', ':- else.', 'branch(5).', ':- endif.']),
    branch(X).
test(unbalanced_conditions, M == [unmatched_condition(else), unclosed_condition]) :-
    load(unbalanced, [':- else.', ':- if(fail).'], M).
test(condition_that_raises_is_false) :-
    load(raising, [':- if(throw(oops)).', ':- else.', 'otherwise_taken.', ':- endif.'], [oops]), otherwise_taken.

test(term_expansion, all(X == [1, 2])) :-
    load(pairs_of, [':- module(doubling, [half/1]).', 'term_expansion(both(A, B), [half(A), half(B)]).',
                    'both(1, 2).']),
    half(X).
test(expansion_may_give_grammar_rules_and_directives, T == [ran]) :-
    load(words, [':- module(words, [word//0]).',
                 'term_expansion(w(W), [(word --> [W]), (:- assertz(user:seen(ran)))]).', 'w(hi).']),
    phrase(word, [hi]), trail(T).
test(hooks_with_positions, X == 2) :-
    load(placed, [':- module(placed, [placed/1], []).', 'goal_expansion(two(X), P, X = 2, P).',
                  'term_expansion(make, P, (placed(X) :- two(X)), P).', 'make.']),
    placed(X).
test(transparent_in_user) :- load(opaque, [':- user:module_transparent(p/1).']).
test(transparent_in_a_module) :-
    load(clear, [':- module(clear, []).', ':- module_transparent p/1.'], [not_transparent(p/1)]).
test(expansion_of_the_end) :-
    load(closing, [':- module(closing, [closed/0]).', 'term_expansion(end_of_file, [closed, end_of_file]).']),
    closed.
test(variable_names, N == 'Who') :-
    load(names, [':- module(names, [named/1]).',
                 'term_expansion(n(V, V), named(N)) :- prolog_load_context(variable_names, [N=W]), W == V.',
                 'n(Who, Who).']),
    named(N).
test(goal_expansion_reaches_meta_arguments, L == [2]) :-
    load(inlining, [':- module(inlining, [inlined/1]).', 'goal_expansion(two(X), X = 2).',
                    'inlined(L) :- ( two(_) -> setof(X, Y^(two(X), two(Y)), L) ; \\+ two(_) ).']),
    inlined(L).
test(each_hook_applies_from_the_next_clause, L == [a, 1, 2, 3]) :-
    load(growing, [':- module(growing, [grown/1]).', 'term_expansion(one, grown(1)).', 'grown(a).', 'one.',
                   'term_expansion(T, grown(2)) :- T == two.', 'two.',
                   'goal_expansion(three(X), X = 3).', 'grown(X) :- once(three(X)).'], _),
    findall(X, grown(X), L).
test(goal_of_another_module_meets_its_hooks, X == 4) :-
    load(lender, [':- module(lender, []).', 'goal_expansion(four(X), X = 4).']),
    load(borrower, [':- module(borrower, [borrowed/1]).', 'goal_expansion(other, true).', 'borrowed(X) :- lender:four(X).']),
    borrowed(X).
test(goal_expansion_may_keep_its_goal, T == [noted]) :-
    load(wrapping, [':- module(wrapping, [wrapped/0]).', 'goal_expansion(step, (assertz(user:seen(noted)), step)).',
                    'step.', 'wrapped :- step.']),
    wrapped, trail(T).

test(private_predicates_stay_private, error(existence_error(procedure, _:secret/1))) :-
    load(vault, [':- module(vault, [opened/1]).', 'opened(X) :- secret(X).', 'secret(42).']),
    opened(42), vault:secret(42), secret(_).
test(import_list, Ps == [picked/0]) :-
    source(menu, [':- module(menu, [picked/0, spare/0]).', 'picked.', 'spare.'], F),
    use_module(diner:F, [picked/0]),
    findall(P, (member(P, [picked/0, spare/0]), current_predicate(diner:P)), Ps).
test(import_except_and_rename, Ps == [kept/0, renamed/1]) :-
    source(stock, [':- module(stock, [kept/0, dropped/0, run/1]).', ':- meta_predicate run(0).',
                   'kept.', 'dropped.', 'run(G) :- G.'], F),
    use_module(shop:F, except([dropped/0, run/1 as renamed])),
    assertz(shop:local), call(shop:renamed, local),
    findall(P, (member(P, [kept/0, dropped/0, run/1, renamed/1]), current_predicate(shop:P)), Ps).
test(library_import_list_may_name_a_built_in) :- messages(use_module(reader:library(lists), [length/2]), []).
test(reexport) :-
    source(deep, [':- module(deep, [buried/0]).', 'buried.']),
    load(facade, [':- module(facade, []).', ':- reexport(deep).']), buried.
test(operators_go_to_the_importer_alone, T == likes(a, b)) :-
    source(notation, [':- module(notation, [op(700, xfx, likes), op(200, xf, often)]).']),
    load(speaker, [':- module(speaker, [spoken/1]).', ':- use_module(notation).', 'spoken(a likes b).']),
    spoken(T), \+ current_op(_, _, likes).
test(modules_may_use_each_other) :-
    source(odd, [':- module(odd, [odd/1]).', ':- use_module(even).', 'odd(s(N)) :- even(N).']),
    load(even, [':- module(even, [even/1]).', ':- use_module(odd).', 'even(0).', 'even(s(N)) :- odd(N).']),
    even(s(s(0))).
test(meta_arguments_carry_the_module, Q == plunit_loading:x) :-
    load(meta, [':- module(meta, [qualify/2]).', ':- meta_predicate qualify(:, -).', 'qualify(Q, Q).']),
    qualify(x, Q).
test(own_definition_wins_in_its_module_only, Own-Library == mine-[a, b]) :-
    load(rival, [':- module(rival, []).', ':- use_module(library(lists)).', 'append(_, _, mine).']),
    rival:append([a], [b], Own), append([a], [b], Library).
test(conflicting_imports, X == 1) :-
    load(elder, [':- module(elder, [rank/1]).', 'rank(1).']),
    load(younger, [':- module(younger, [rank/1]).', 'rank(2).'], [import_conflict(user:rank/1, younger, elder)]),
    rank(X).
test(undefined_export, M == [undefined_export(hollow, absent/0)]) :-
    load(hollow, [':- module(hollow, [absent/0]).'], M).
test(one_file_for_a_module) :-
    load(original, [':- module(unique, []).']),
    load(copy, [':- module(unique, []).', 'leaked.'], [error(permission_error(redefine, module, unique), _)]),
    \+ current_predicate(leaked/0).
test(a_module_may_take_the_name_of_a_library, N == 1) :-
    load(own_heaps, [':- module(heaps, [own_heap/0]).', 'own_heap.']),
    list_to_heap([1-a], Heap), heap_size(Heap, N), own_heap.
test(unknown_procedure_names_its_module, error(existence_error(procedure, nowhere:none/0))) :- nowhere:none.
test(module_property, F-E == File-[described/0]) :-
    source(described, [':- module(described, [described/0]).', 'described.'], File), use_module(File),
    once(module_property(described, file(F))), once(module_property(described, exports(E))).

:- end_tests(loading).
