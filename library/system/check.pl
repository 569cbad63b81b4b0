% Finding calls in a program: to say where an error arose, and for `ronri check`.

:- module('$check', [
    '$check_command'/1, '$check_directive'/2, '$skipped_directive'/1,
    '$program_call'/2, '$called'/2, '$declares'/1,
    '$call_site'/3, '$any_call_site'/2, check/0
]).

:- dynamic(skipped/2).

'$check_command'(Files) :-
    assertz(system:'$checking'),
    catch(('$load_program'(Files), check), Ball, '$stopped'(Ball)),
    '$message_count'(error, Errors),
    '$message_count'(warning, Warnings),
    (   Errors + Warnings =:= 0 -> halt(0) ; halt(1) ).

% Runs the goals of a directive that only declare, and keeps the others to be looked at.
'$check_directive'(Goal, Module) :-
    system:'$building', '$run_preparation'(Module:Goal), !.
'$check_directive'(Goal, Module) :-
    declare(Goal, Module, Rest),
    (   Rest == true -> true ; '$term_place'(Place), assertz(skipped(Module:Rest, Place)) ).

declare(Goal, Module, Rest) :-
    (   nonvar(Goal), Goal = (First, Second)
    ->  declare(First, Module, Left), declare(Second, Module, Right),
        (   Left == true -> Rest = Right ; Right == true -> Rest = Left ; Rest = (Left, Right) )
    ;   callable(Goal), functor(Goal, Name, _), declares(Name)
    ->  ignore(Module:Goal), Rest = true
    ;   Rest = Goal
    ).

'$skipped_directive'(Goal) :- skipped(Goal, _).

'$program_call'(Called, Place) :- body(Goal, Place), called(Goal, Called).

'$called'(Goal, Called) :- called(Goal, Called).

'$declares'(Name) :- declares(Name).

declares(Name) :-
    memberchk(Name, [
        '.', autoload, begin_tests, char_conversion, consult, create_prolog_flag, (discontiguous), (dynamic),
        end_tests, ensure_loaded, expects_dialect, export, load_files, (meta_predicate), (multifile), op,
        (module_transparent), (thread_local), record, reexport, set_prolog_flag, style_check, (table), use_module
    ]).

%!  check
%   Reports each call in the loaded program to a predicate that is not defined or asserted anywhere,
%   and each goal that contradicts a property/2 declaration.
check :-
    findall(Place-Indicator,
            ( body(Goal, Place), called(Goal, Called), \+ is_known(Called), indicator(Called, Indicator) ),
            Calls),
    findall(Made, (body(Goal, _), called(Goal, Call), creates(Call, Made)), Created),
    sort(Calls, Sorted),
    forall(( member(Place-Indicator, Sorted), \+ memberchk(Indicator, Created) ),
           print_message(error, undefined_call(Indicator, Place))),
    findall(Message, (head_and_body(Clause, Place), '$contradiction'(Clause, Place, Message)), Messages),
    forall(distinct(Message, member(Message, Messages)), print_message(error, Message)).

head_and_body(true-Goal, Place) :- skipped(Goal, Place).
head_and_body(Clause, Place) :-
    current_predicate(Module:Name/Arity),
    functor(Head, Name, Arity),
    '$source_rules'(Module:Head, Rules),
    member(rule(Place, Clause), Rules).

body(Goal, Place) :- skipped(Goal, Place).
body(Goal, Place) :- program_rule(Goal, Place).

is_known(Goal) :- ( '$is_defined'(Goal) -> true ; '$library_for'(Goal, _, _) ).

creates(Module:Goal, Indicator) :-
    (   Goal = dynamic(Declared)
    ->  sub_term(Name/Arity, Declared), atom(Name), integer(Arity), Indicator = Module:Name/Arity
    ;   external(Goal, Declaration), compound(Declaration)
    ->  arg(1, Declaration, Declared),
        strip_module(Module:Declared, Owner, Head), callable(Head),
        (   Head = _/_ -> Indicator = Owner:Head ; indicator(Owner:Head, Indicator) )
    ;   functor(Goal, Name, 1), memberchk(Name, [assert, asserta, assertz, retractall]),
        arg(1, Goal, Argument),
        strip_module(Module:Argument, Owner, Clause),
        (   nonvar(Clause), Clause = (Head :- _) -> true ; Head = Clause ),
        strip_module(Owner:Head, Final, Plain), callable(Plain),
        indicator(Final:Plain, Indicator)
    ).

external(extassert(Declaration), Declaration).
external(extdefine(Declaration), Declaration).
external(extdefine(_, Declaration), Declaration).

indicator(Module:Goal, Module:Name/Arity) :- functor(Goal, Name, Arity).

program_rule(Goal, Place) :-
    current_predicate(Module:Name/Arity),
    rule(Module:Name/Arity, Goal, Place).

rule(Module:Name/Arity, Goal, Place) :-
    functor(Head, Name, Arity),
    '$source_rules'(Module:Head, Rules),
    member(rule(Place, _-Goal), Rules).

% Place is the innermost clause among Frames, if that calls Name/Arity.
'$call_site'(Name/Arity, [frame(Caller, Place, _)|_], Place) :-
    rule(Caller, Body, Place),
    called(Body, _:Goal),
    functor(Goal, Name, Arity), !.

% Place is some clause with this call. A last call leaves no frame to say which.
'$any_call_site'(Indicator, Place) :-
    program_rule(Body, Place),
    called(Body, Goal),
    indicator(Goal, Indicator), !.

% Enumerates the goals that a goal calls, itself and those in its meta-arguments.
called(Qualified, Called) :-
    strip_module(Qualified, Module, Goal),
    callable(Goal), Goal \= _:_,
    (   Called = Module:Goal
    ;   '$meta_specification'(Module:Goal, Specification),
        functor(Goal, _, Arity),
        between(1, Arity, Index),
        arg(Index, Specification, Mode),
        arg(Index, Goal, Argument),
        argument_goal(Mode, Module:Argument, Inner),
        called(Inner, Called)
    ).

argument_goal(Mode, Qualified, Goal) :-
    strip_module(Qualified, Module, Term),
    callable(Term), Term \= _:_,
    (   Mode == (^)
    ->  (   Term = _^Inner -> argument_goal(^, Module:Inner, Goal) ; Goal = Module:Term )
    ;   Mode == (//)
    ->  catch(dcg_translate_rule((body --> Term), (_ :- Body)), error(_, _), fail), Goal = Module:Body
    ;   integer(Mode),
        (   Term = Parameters>>Body
        ->  is_list(Parameters), length(Parameters, Count), Count >= Mode, Goal = Module:Body
        ;   Term =.. Parts, length(More, Mode), append(Parts, More, All), Whole =.. All, Goal = Module:Whole
        )
    ).
