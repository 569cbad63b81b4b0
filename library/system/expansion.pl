% Term and goal expansion, and conditional compilation.

:- module('$expansion', ['$expand_term'/2, expand_goal/2, '$meta_specification'/2, '$conditional'/1]).

:- meta_predicate(expand_goal(:, -)).

'$expand_term'(Term, Expanded) :-
    '$expansion_hooks'(TermHooks, GoalHooks),
    '$current_source_module'(Module),
    term_hooks(TermHooks, Term, Hooked),
    translate(Hooked, Module, GoalHooks, Translated),
    Expanded = Translated.

% The hook of each module works on what the one before it made.
term_hooks([], Term, Term).
term_hooks([Module|Modules], Term0, Term) :-
    (   nonvar(Term0), hook(Module, term_expansion, Term0, Term1)
    ->  (   is_list(Term1) -> each_hooked(Term1, Modules, Term) ; term_hooks(Modules, Term1, Term) )
    ;   term_hooks(Modules, Term0, Term)
    ).

% A hook of four arguments goes first. Its positions are unbound, which means unknown.
hook(Module, Name, Term, Result) :-
    ( Hook =.. [Name, Term, _, Result, _] ; Hook =.. [Name, Term, Result] ),
    '$own_predicate'(Module:Hook),
    call(Module:Hook).

each_hooked([], _, []).
each_hooked([Term|Terms], Modules, Results) :-
    term_hooks(Modules, Term, Result),
    (   is_list(Result) -> splice(Result, Rest, Results) ; Results = [Result|Rest] ),
    each_hooked(Terms, Modules, Rest).

splice([], Tail, Tail).
splice([Item|Items], Tail, [Item|List]) :- splice(Items, Tail, List).

translate(Term, _, _, Term) :- var(Term), !.
translate([Term|Terms], Module, Hooks, [Result|Results]) :- !,
    translate(Term, Module, Hooks, Result),
    translate(Terms, Module, Hooks, Results).
translate((Head --> Body), Module, Hooks, Result) :- !,
    dcg_translate_rule((Head --> Body), Clause),
    translate(Clause, Module, Hooks, Result).
translate(Term, Module, Hooks, Result) :-
    '$has_access'(Term), '$expand_access'(Term, Module, Clause), !,
    expand_body(Clause, Module, Hooks, Result).
translate(Term, Module, Hooks, Result) :-
    expand_body(Term, Module, Hooks, Result).

expand_body(Term, Module, Hooks, Term) :- ( Hooks == [] ; \+ '$may_expand_goal'(Module, Term) ), !.
expand_body((Head :- Body), Module, Hooks, (Head :- Goal)) :- !,
    goal(Body, Module, Hooks, [], Goal).
expand_body('=>'(Head, Body), Module, Hooks, '=>'(Head, Goal)) :- !,
    goal(Body, Module, Hooks, [], Goal).
expand_body((:- Body), Module, Hooks, (:- Goal)) :- !,
    goal(Body, Module, Hooks, [], Goal).
expand_body(Term, _, _, Term).

%!  expand_goal(:Goal, -Expanded)
%   Expanded is Goal with goal_expansion/2 applied to it and to the goals inside it.
expand_goal(Module:Goal, Expanded) :-
    '$expansion_hooks'(Module, _, Hooks),
    (   '$has_access'(Goal) -> '$expand_access'((:- Goal), Module, (:- Plain)) ; Plain = Goal ),
    goal(Plain, Module, Hooks, [], Result),
    Expanded = Result.

% Done holds the goals that this one came from. They are not expanded again, so that an expansion
% may contain its own goal.
goal(Goal, _, _, _, Goal) :- \+ callable(Goal), !.
goal(Goal, Module, Hooks, Done, Result) :-
    \+ among(Done, Goal),
    goal_hook(Hooks, Goal, Next), !,
    goal(Next, Module, Hooks, [Goal|Done], Result).
goal(Module:Goal, _, _, Done, Module:Result) :-
    atom(Module), !,
    '$expansion_hooks'(Module, _, Hooks),
    goal(Goal, Module, Hooks, Done, Result).
goal(Goal, Module, Hooks, Done, Result) :-
    Goal \= _:_,
    '$meta_specification'(Module:Goal, Specification), !,
    Goal =.. [Name|Arguments],
    Specification =.. [_|Modes],
    arguments(Modes, Arguments, Module, Hooks, Done, Results),
    Result =.. [Name|Results].
goal(Goal, _, _, _, Goal).

% A library is loaded to learn its declarations, as the call would load it.
'$meta_specification'(Goal, Specification) :-
    Goal = _:Plain,
    (   control(Plain, Specification) -> true
    ;   ( '$is_defined'(Goal) -> true ; ignore('$autoload'(Goal)) ),
        '$meta_declaration'(Goal, Specification)
    ).

% The compiler knows these without a declaration.
control((_, _), (0, 0)).
control((_ ; _), (0 ; 0)).
control('|'(_, _), '|'(0, 0)).
control((_ -> _), (0 -> 0)).
control((_ *-> _), (0 *-> 0)).
control(\+ _, \+ 0).
control(once(_), once(0)).
control(catch(_, _, _), catch(0, ?, 0)).
control(Goal, Specification) :-
    functor(Goal, call, Arity),
    Arity > 0,
    functor(Specification, call, Arity),
    Extra is Arity - 1,
    arg(1, Specification, Extra).

among([Goal|Goals], Wanted) :- ( Goal == Wanted -> true ; among(Goals, Wanted) ).

goal_hook([Module|Modules], Goal, Next) :-
    (   hook(Module, goal_expansion, Goal, Next) -> true ; goal_hook(Modules, Goal, Next) ).

arguments([], [], _, _, _, []).
arguments([Mode|Modes], [Argument|Arguments], Module, Hooks, Done, [Result|Results]) :-
    argument(Mode, Argument, Module, Hooks, Done, Result),
    arguments(Modes, Arguments, Module, Hooks, Done, Results).

argument(^, Term, Module, Hooks, Done, Variable^Result) :-
    nonvar(Term), Term = Variable^Goal, !,
    argument(^, Goal, Module, Hooks, Done, Result).
argument(Mode, Goal, Module, Hooks, Done, Result) :-
    ( Mode == 0 ; Mode == (^) ), !,
    goal(Goal, Module, Hooks, Done, Result).
argument(_, Term, _, _, _, Term).

% Acts on `if`, `elif`, `else` or `endif`, met in a branch that is being loaded.
'$conditional'(Directive) :-
    prolog_load_context(file, File),
    (   Directive = if(Condition)
    ->  '$term_place'(Place),
        asserta(system:'$open_condition'(File, Place)),
        choose(elif(Condition), File)
    ;   \+ system:'$open_condition'(File, _)
    ->  functor(Directive, Name, _),
        print_message(error, unmatched_condition(Name))
    ;   leave(Directive, File)
    ).

choose(elif(Condition), File) :- !,
    '$current_source_module'(Module),
    (   catch(holds(Module:Condition), Ball, ('$load_error'(Ball), fail))
    ->  true
    ;   '$skip_branch'(Next), choose(Next, File)
    ).
choose(else, _) :- !.
choose(Directive, File) :- leave(Directive, File).

holds(Module:Condition) :-
    expand_goal(Module:Condition, Goal),
    call(Module:Goal).

leave(endif, File) :- !, once(retract(system:'$open_condition'(File, _))).
leave(end_of_file, _) :- !, '$stop_file'.
leave(_, File) :- '$skip_branch'(Next), leave(Next, File).
