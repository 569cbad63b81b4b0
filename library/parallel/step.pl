% One step of resolution on a resolvent, with its solutions in Prolog's order.
%
% A predicate is unfolded by its twin. The twin has the same clauses, but runs each only as far as its last
% cut or its first call, and hands back the goals that are left. So cuts and conditions are carried out by
% Prolog itself, and no resolvent ever holds one.

:- module('$parallel_step', ['$par_classify'/3, '$par_unfold'/4]).

:- use_module(library(lists), []).
:- use_module(library(parallel/bodies)).

% Next is each resolvent that follows from [Goal|Rest]. Link is `chain` if Goal's predicate goes on to its
% next alternative by calling itself, as member/2 does.
'$par_unfold'(Goal, Rest, Next, Link) :-
    (   '$par_kind'(Goal, Resolved, Found)
    ->  (   is_range(Resolved) -> Kind = range ; Kind = Found ),
        unfold(Kind, Resolved, Goal, Rest, Next, Link)
    ;   call(Goal), Next = Rest
    ).

% Runs a step, and says what it was: `forced` if it has no other solution, and else `chain` or `choice`.
:- meta_predicate('$par_classify'(0, ?, -)).
'$par_classify'(Step, Link, Class) :-
    functor(Seen, seen, 1),
    '$mark'(Before),
    call(Step),
    '$mark'(After),
    arg(1, Seen, Earlier),
    (   var(Earlier), Before == After
    ->  Class = forced
    ;   nb_setarg(1, Seen, true),
        (   Link == chain -> Class = chain ; Class = choice )
    ).

is_range(system:between(Low, High, Value)) :-
    integer(Low), var(Value),
    (   integer(High) -> Low < High ; High == inf -> true ; High == infinite ).
is_range(lists:member(_, List)) :-
    '$skip_list'(Length, List, Tail), Tail == [], Length > 8.

unfold(range, Resolved, _, Rest, [Half|Rest], Link) :-
    half(Resolved, Half, Link).
unfold(table, Fact, _, Rest, [lists:member(Variables, Rows)|Rest], _) :-
    term_variables(Fact, Variables),
    findall(Variables, Fact, Rows).
unfold(opaque, _, Goal, Rest, Rest, _) :-
    call(Goal).
unfold(builtin, _, Qualified, Rest, Next, _) :-
    strip_module(Qualified, Module, Goal),
    (   '$par_control'(Goal, _, _)
    ->  branch(Goal, Module, Rest, Next)
    ;   called(Goal, Module, Home:Body), \+ '$par_has_cut'(Body)
    ->  parallel:vet(Home:Body, _),
        '$convert_body'(Body, Converted),
        Next = [Home:Converted|Rest]
    ;   call(Qualified), Next = Rest
    ).
unfold(new_twin(Name), Resolved, Goal, Rest, Next, Link) :-
    make_twin(Name, Resolved),
    unfold(twin(Name), Resolved, Goal, Rest, Next, Link).
unfold(twin(Name), _:Head, _, Rest, Next, Link) :-
    twin_head(Name, Head, Rest, Next, Link, Call),
    call(system:Call).

half(system:between(Low, High, Value), system:between(From, To, Value), Link) :-
    (   integer(High) -> Middle is (Low + High) >> 1 ; Middle is Low + max(255, abs(Low)) ),
    (   From = Low, To = Middle
    ;   From is Middle + 1, To = High, (   integer(High) -> true ; Link = chain )
    ).
half(lists:member(Element, List), lists:member(Element, Half), _) :-
    length(List, Length),
    Count is Length >> 1,
    length(Front, Count),
    '$par_append'(Front, Back, List),
    (   Half = Front ; Half = Back ).

% A control construct that was built at run time.
branch((First, Second), Module, Rest, [Module:First, Module:Second|Rest]).
branch('|'(Left, Right), Module, Rest, Next) :- branch((Left ; Right), Module, Rest, Next).
branch((If -> Then), Module, Rest, [Module:Then|Rest]) :- (   call(Module:If) -> true ).
branch((If *-> Then), Module, Rest, [Module:If, Module:Then|Rest]).
branch((Left ; Right), Module, Rest, [Module:Chosen|Rest]) :-
    (   nonvar(Left), Left = (If -> Then) -> (   call(Module:If) -> Chosen = Then ; Chosen = Right )
    ;   nonvar(Left), Left = (If *-> Then) -> (   call(Module:If) *-> Chosen = Then ; Chosen = Right )
    ;   (   Chosen = Left ; Chosen = Right )
    ).

called(Goal, Module, Home:Body) :-
    Goal =.. [call, Closure|Extra],
    strip_module(Module:Closure, Home, Plain),
    callable(Plain),
    Plain =.. Given,
    '$par_append'(Given, Extra, Parts),
    Body =.. Parts.

twin_head(Name, Head, Rest, Next, Link, Twin) :-
    Head =.. [_|Arguments],
    '$par_append'(Arguments, [Rest, Next, Link], All),
    Twin =.. [Name|All].

make_twin(Name, Resolved) :-
    '$par_clauses'(Resolved, Home:Head, Clauses),
    functor(Head, Own, Arity),
    (   findall(x, ( '$par_element'(_-Body, Clauses), calls(Body, Own/Arity) ), [_]) -> Chain = Own/Arity
    ;   Chain = none
    ),
    twin_clauses(Clauses, Name, Home, Chain, Twins),
    '$par_add_twin'(Twins).

calls(Body, Name/Arity) :-
    (   '$par_control'(Body, Left, Right) -> (   calls(Left, Name/Arity) ; calls(Right, Name/Arity) )
    ;   functor(Body, Name, Arity)
    ).

twin_clauses([], _, _, _, []).
twin_clauses([Head-Qualified|Clauses], Name, Owner, Chain, [(Twin :- Home:Code)|Twins]) :-
    twin_head(Name, Head, Rest, Next, Link, Twin),
    (   Qualified = Home:Inner, atom(Home), catch('$convert_body'(Inner, Body), error(_, _), fail) -> true
    ;   Home = Owner, Body = Qualified
    ),
    code(Body, Head, Rest, clause(Home, Chain, Rest, Next, Link), Code),
    twin_clauses(Clauses, Name, Owner, Chain, Twins).

% Code runs the start of Body, and binds Next to the rest of it followed by Later. Outside has the parts of
% the clause that Body shares variables with.
code((First, Second), Outside, Later, Clause, Code) :- !,
    Clause = clause(Home, _, _, _, _),
    (   ( '$par_has_cut'(Second) ; is_immediate(First, Home) )
    ->  Code = (First, More),
        code(Second, Outside-First, Later, Clause, More)
    ;   continuation(Second, Outside-First, Home, Later, Goals),
        % A bare if-then would take the next branch for its else part.
        Code = (true, Start),
        code(First, Outside-Second, Goals, Clause, Start)
    ).
code(Body, Outside, Later, Clause, Code) :-
    '$par_control'(Body, Left, Right),
    !,
    functor(Body, Name, 2),
    (   ( Name == (->) ; Name == (*->) )
    ->  First = Left, code(Right, Outside-Left, Later, Clause, Second)
    ;   code(Left, Outside, Later, Clause, First), code(Right, Outside, Later, Clause, Second)
    ),
    Code =.. [Name, First, Second].
code(Goal, _, Later, clause(Home, Chain, Rest, Next, Link), Code) :-
    (   is_immediate(Goal, Home) -> Code = (Goal, Next = Later)
    ;   Later == Rest, Chain = Name/Arity, functor(Goal, Name, Arity)
    ->  Code = (Link = chain, Next = [Home:Goal|Later])
    ;   Code = (Next = [Home:Goal|Later])
    ).

% Goals runs Body as compiled code, and then Later. A long body is cut in two at a multiple of eight goals
% from its end, so that tasks made at neighbouring depths share most of their native code.
continuation(Body, Outside, Home, Later, Goals) :-
    body_length(Body, 1, Length),
    (   Length > 16, Count is Length mod 8, Count > 0
    ->  front(Count, Body, Front, Back),
        compiled(Front, Outside-Back, Home, First),
        compiled(Back, Outside-Front, Home, Second),
        Goals = [First, Second|Later]
    ;   compiled(Body, Outside, Home, Call),
        Goals = [Call|Later]
    ).

body_length(Body, Before, Length) :-
    (   Body = (_, Rest) -> After is Before + 1, body_length(Rest, After, Length) ; Length = Before ).

front(Count, (First, Rest), Front, Back) :-
    (   Count =:= 1 -> Front = First, Back = Rest
    ;   Front = (First, More), Less is Count - 1, front(Less, Rest, More, Back)
    ).

compiled(Body, Outside, Home, Call) :-
    '$par_shared'(Body, Outside, Variables),
    '$par_define'(Variables, Home:Body, Call).

% A goal that the twin runs itself. A body in another module keeps its clause's dialect only there.
is_immediate(Goal, Home) :-
    (   Goal = _:_
    ->  strip_module(Home:Goal, _, Plain),
        \+ ( callable(Plain), Plain \= _:_, \+ '$par_is_builtin'(Home:Goal) )
    ;   \+ '$par_control'(Goal, _, _), \+ functor(Goal, call, _), Goal \= catch(_, _, _),
        '$par_is_builtin'(Home:Goal)
    ).
