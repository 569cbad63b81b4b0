% A dynamic predicate that has been left alone is compiled. A change must still hold from the next call on,
% and not for calls that are under way.

:- begin_tests(steady_rules).

:- dynamic((colour/1, count/2, twice/2, rule/2)).

often(Goal) :- forall(between(1, 1500, _), \+ \+ Goal).

colours :-
    retractall(colour(_)),
    forall(member(Colour, [red, green, blue]), assertz(( colour(X) :- X = Colour ))),
    often(findall(X, colour(X), _)).

test(call_under_way_keeps_its_clauses, Seen-After == [red, green, blue]-[new]) :-
    colours,
    findall(X, ( colour(X), retractall(colour(_)), assertz(colour(new)), garbage_collect_atoms ), Seen),
    findall(X, colour(X), After).

test(loop_sees_the_clause_that_it_adds, Result == stopped(4)) :-
    assertz(count(0, done)),
    assertz(( count(N, R) :- N > 0, ( N =:= 5 -> asserta(count(4, stopped(4))) ; true ), M is N - 1, count(M, R) )),
    often(count(4, _)),
    once(count(9, Result)).

doubled(X, Z) :- twice(X, Y), ( Y =:= 14 -> asserta(twice(14, changed)) ; true ), twice(Y, Z), !.

test(caller_sees_a_change_between_two_calls, Z == changed) :-
    assertz(( twice(X, Y) :- Y is 2 * X )),
    often(doubled(1, _)),
    doubled(7, Z).

:- dynamic((memo/2, brief/2)).

test(cut_in_a_memo_table, Answers-Woken == [first]-[second]) :-
    assertz(( memo(f(_), first) :- ! )), assertz(( memo(f(_), second) :- ! )), assertz(memo(_, third)),
    findall(Answer, memo(f(1), Answer), Answers),
    findall(Answer, ( dif(Answer, first), memo(f(1), Answer) ), Woken).

test(rules_that_run_only_once, Outcomes == [[1], [2, other], [other], type_error(evaluable, a/0)]) :-
    forall(between(1, 450, N), ( assertz(( brief(N, X) :- X is N + 1 )), brief(N, _) )),
    Bodies = [( member(X, [1, 2]), ! ), ( \+ ( !, fail ), X = 2 ), ( call(!), fail ), X is a],
    findall(Outcome, (
        member(Body, Bodies), retractall(brief(_, _)), assertz(( brief(0, X) :- Body )), assertz(brief(0, other)),
        catch(findall(Y, brief(0, Y), Outcome), error(Outcome, _), true)
    ), Outcomes).

% Rules that change their own predicate as they run, called directly and through clause/2.
pick(Seed, Items, Item) :- length(Items, Count), At is (Seed * Seed * 7919 + Seed) mod 1009 mod Count, nth0(At, Items, Item).

made_rule(Seed, ( rule(Key, Value) :- Body )) :-
    pick(Seed, [0, 1, 2, _, _], Key), Next is Seed + 1,
    pick(Next, [
        Value = Seed,
        ( Key > 0, Less is Key - 1, rule(Less, Value) ),
        ( Key > 0, Less is Key - 1, rule(Less, Inner), Value = up(Inner) ),
        ( Key == 3, asserta(rule(2, first(Seed))), rule(2, Value) ),
        ( Key == 3, assertz(rule(_, last(Seed))), fail ),
        ( Key == 3, once(retract(( rule(1, _) :- _ ))), rule(1, Value) ),
        ( Key > 1, member(Value, [a, b]) )
    ], Body).

solve(( First, Second )) :- !, solve(First), solve(Second).
solve(rule(Key, Value)) :- !, clause(rule(Key, Value), Body), solve(Body).
solve(Goal) :- call(Goal).

% Each seed has a predicate of its own, since one that keeps changing is left to its store.
renamed(Name, Term, New) :-
    (   compound(Term)
    ->  Term =.. [Old|Arguments], maplist(renamed(Name), Arguments, Others),
        ( Old == rule -> New =.. [Name|Others] ; New =.. [Old|Others] )
    ;   New = Term
    ).

answers(Call, Key, Values) :- findall(Value, limit(40, call(Call, Key, Value)), Values).
solved(Key, Value) :- solve(rule(Key, Value)).

test(agrees_with_clause, [forall(between(1, 12, Seed)), Direct == Interpreted]) :-
    gensym(rule_, Name),
    retractall(rule(_, _)),
    forall(( between(1, 7, Index), Own is Seed * 50 + Index * 3, made_rule(Own, Rule) ),
           ( assertz(Rule), renamed(Name, Rule, Renamed), assertz(Renamed) )),
    findall(Values, ( between(1, 2, _), forall(between(1, 80, _), answers(Name, 2, _)), answers(Name, 3, Values) ), Direct),
    findall(Values, ( between(1, 2, _), answers(solved, 3, Values) ), Interpreted).

:- end_tests(steady_rules).
