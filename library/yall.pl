% Lambda expressions: Free/Parameters>>Body, Parameters>>Body, Free/Closure and \X^Body.
% A lambda is copied before each call, except for what Free holds.
% The compiler makes a predicate with the same meaning of a lambda that it can see.

:- module(yall,
          [ (>>)/2, (>>)/3, (>>)/4, (>>)/5, (>>)/6, (>>)/7, (>>)/8, (>>)/9,
            (/)/2, (/)/3, (/)/4, (/)/5, (/)/6, (/)/7, (/)/8, (/)/9,
            (\)/1, (\)/2, (\)/3, (\)/4, (\)/5, (\)/6, (\)/7, (\)/8,
            is_lambda/1
          ]).

:- meta_predicate(>>(?, :)).
:- meta_predicate(>>(?, :, ?)).
:- meta_predicate(>>(?, :, ?, ?)).
:- meta_predicate(>>(?, :, ?, ?, ?)).
:- meta_predicate(>>(?, :, ?, ?, ?, ?)).
:- meta_predicate(>>(?, :, ?, ?, ?, ?, ?)).
:- meta_predicate(>>(?, :, ?, ?, ?, ?, ?, ?)).
:- meta_predicate(>>(?, :, ?, ?, ?, ?, ?, ?, ?)).
:- meta_predicate(/(?, :)).
:- meta_predicate(/(?, :, ?)).
:- meta_predicate(/(?, :, ?, ?)).
:- meta_predicate(/(?, :, ?, ?, ?)).
:- meta_predicate(/(?, :, ?, ?, ?, ?)).
:- meta_predicate(/(?, :, ?, ?, ?, ?, ?)).
:- meta_predicate(/(?, :, ?, ?, ?, ?, ?, ?)).
:- meta_predicate(/(?, :, ?, ?, ?, ?, ?, ?, ?)).
:- meta_predicate(\(:)).
:- meta_predicate(\(:, ?)).
:- meta_predicate(\(:, ?, ?)).
:- meta_predicate(\(:, ?, ?, ?)).
:- meta_predicate(\(:, ?, ?, ?, ?)).
:- meta_predicate(\(:, ?, ?, ?, ?, ?)).
:- meta_predicate(\(:, ?, ?, ?, ?, ?, ?)).
:- meta_predicate(\(:, ?, ?, ?, ?, ?, ?, ?)).

%! >>(+Parameters, :Body)
%  Calls a copy of Body with the list Parameters bound to the arguments; Free/Parameters shares Free.
>>(Parameters, Body) :-
    call_lambda(Parameters, Body, []).

%! >>(+Parameters, :Body, ?A1)
%  Calls a copy of Body with the list Parameters bound to the arguments.
>>(Parameters, Body, A1) :-
    call_lambda(Parameters, Body, [A1]).

%! >>(+Parameters, :Body, ?A1, ?A2)
%  Calls a copy of Body with the list Parameters bound to the arguments.
>>(Parameters, Body, A1, A2) :-
    call_lambda(Parameters, Body, [A1, A2]).

%! >>(+Parameters, :Body, ?A1, ?A2, ?A3)
%  Calls a copy of Body with the list Parameters bound to the arguments.
>>(Parameters, Body, A1, A2, A3) :-
    call_lambda(Parameters, Body, [A1, A2, A3]).

%! >>(+Parameters, :Body, ?A1, ?A2, ?A3, ?A4)
%  Calls a copy of Body with the list Parameters bound to the arguments.
>>(Parameters, Body, A1, A2, A3, A4) :-
    call_lambda(Parameters, Body, [A1, A2, A3, A4]).

%! >>(+Parameters, :Body, ?A1, ?A2, ?A3, ?A4, ?A5)
%  Calls a copy of Body with the list Parameters bound to the arguments.
>>(Parameters, Body, A1, A2, A3, A4, A5) :-
    call_lambda(Parameters, Body, [A1, A2, A3, A4, A5]).

%! >>(+Parameters, :Body, ?A1, ?A2, ?A3, ?A4, ?A5, ?A6)
%  Calls a copy of Body with the list Parameters bound to the arguments.
>>(Parameters, Body, A1, A2, A3, A4, A5, A6) :-
    call_lambda(Parameters, Body, [A1, A2, A3, A4, A5, A6]).

%! >>(+Parameters, :Body, ?A1, ?A2, ?A3, ?A4, ?A5, ?A6, ?A7)
%  Calls a copy of Body with the list Parameters bound to the arguments.
>>(Parameters, Body, A1, A2, A3, A4, A5, A6, A7) :-
    call_lambda(Parameters, Body, [A1, A2, A3, A4, A5, A6, A7]).

%! /(+Free, :Closure)
%  Calls a copy of Closure that shares only the variables of Free with it.
/(Free, Closure) :-
    call_lambda(Free/[], Closure, []).

%! /(+Free, :Closure, ?A1)
%  Calls a copy of Closure that shares only the variables of Free with it.
/(Free, Closure, A1) :-
    call_lambda(Free/[], Closure, [A1]).

%! /(+Free, :Closure, ?A1, ?A2)
%  Calls a copy of Closure that shares only the variables of Free with it.
/(Free, Closure, A1, A2) :-
    call_lambda(Free/[], Closure, [A1, A2]).

%! /(+Free, :Closure, ?A1, ?A2, ?A3)
%  Calls a copy of Closure that shares only the variables of Free with it.
/(Free, Closure, A1, A2, A3) :-
    call_lambda(Free/[], Closure, [A1, A2, A3]).

%! /(+Free, :Closure, ?A1, ?A2, ?A3, ?A4)
%  Calls a copy of Closure that shares only the variables of Free with it.
/(Free, Closure, A1, A2, A3, A4) :-
    call_lambda(Free/[], Closure, [A1, A2, A3, A4]).

%! /(+Free, :Closure, ?A1, ?A2, ?A3, ?A4, ?A5)
%  Calls a copy of Closure that shares only the variables of Free with it.
/(Free, Closure, A1, A2, A3, A4, A5) :-
    call_lambda(Free/[], Closure, [A1, A2, A3, A4, A5]).

%! /(+Free, :Closure, ?A1, ?A2, ?A3, ?A4, ?A5, ?A6)
%  Calls a copy of Closure that shares only the variables of Free with it.
/(Free, Closure, A1, A2, A3, A4, A5, A6) :-
    call_lambda(Free/[], Closure, [A1, A2, A3, A4, A5, A6]).

%! /(+Free, :Closure, ?A1, ?A2, ?A3, ?A4, ?A5, ?A6, ?A7)
%  Calls a copy of Closure that shares only the variables of Free with it.
/(Free, Closure, A1, A2, A3, A4, A5, A6, A7) :-
    call_lambda(Free/[], Closure, [A1, A2, A3, A4, A5, A6, A7]).

%! \(:Lambda)
%  Calls a copy of Lambda, where X^Body binds X to the next argument.
\(Lambda) :-
    call_curried(Lambda, []).

%! \(:Lambda, ?A1)
%  Calls a copy of Lambda, where X^Body binds X to the next argument.
\(Lambda, A1) :-
    call_curried(Lambda, [A1]).

%! \(:Lambda, ?A1, ?A2)
%  Calls a copy of Lambda, where X^Body binds X to the next argument.
\(Lambda, A1, A2) :-
    call_curried(Lambda, [A1, A2]).

%! \(:Lambda, ?A1, ?A2, ?A3)
%  Calls a copy of Lambda, where X^Body binds X to the next argument.
\(Lambda, A1, A2, A3) :-
    call_curried(Lambda, [A1, A2, A3]).

%! \(:Lambda, ?A1, ?A2, ?A3, ?A4)
%  Calls a copy of Lambda, where X^Body binds X to the next argument.
\(Lambda, A1, A2, A3, A4) :-
    call_curried(Lambda, [A1, A2, A3, A4]).

%! \(:Lambda, ?A1, ?A2, ?A3, ?A4, ?A5)
%  Calls a copy of Lambda, where X^Body binds X to the next argument.
\(Lambda, A1, A2, A3, A4, A5) :-
    call_curried(Lambda, [A1, A2, A3, A4, A5]).

%! \(:Lambda, ?A1, ?A2, ?A3, ?A4, ?A5, ?A6)
%  Calls a copy of Lambda, where X^Body binds X to the next argument.
\(Lambda, A1, A2, A3, A4, A5, A6) :-
    call_curried(Lambda, [A1, A2, A3, A4, A5, A6]).

%! \(:Lambda, ?A1, ?A2, ?A3, ?A4, ?A5, ?A6, ?A7)
%  Calls a copy of Lambda, where X^Body binds X to the next argument.
\(Lambda, A1, A2, A3, A4, A5, A6, A7) :-
    call_curried(Lambda, [A1, A2, A3, A4, A5, A6, A7]).

%! is_lambda(@Term)
%  Term has the form Parameters>>Body or Free/Parameters>>Body.
is_lambda(Term) :-
    nonvar(Term),
    Term = Head>>Body,
    callable(Body),
    split_head(Head, _, Parameters),
    is_list(Parameters).

split_head(Head, Free, Parameters) :-
    (   nonvar(Head), Head = Shared/List
    ->  Free = Shared,
        Parameters = List
    ;   Free = [],
        Parameters = Head
    ).

call_lambda(Head, Body, Arguments) :-
    split_head(Head, Free, Parameters),
    (   is_list(Parameters) -> true ; must_be(list, Parameters) ),
    '$copy_lambda'(Free, Parameters-Body, Fresh-Goal),
    (   extra_arguments(Fresh, Arguments, Extra)
    ->  bind(Fresh, Arguments),
        call_with(Extra, Goal)
    ;   domain_error(lambda_parameters, Head>>Body)
    ).

extra_arguments([], Extra, Extra).
extra_arguments([_|Parameters], [_|Arguments], Extra) :-
    extra_arguments(Parameters, Arguments, Extra).

bind([], _).
bind([Value|Parameters], [Value|Arguments]) :-
    bind(Parameters, Arguments).

call_with([], Goal) :-
    call(Goal).
call_with([Argument|Arguments], Goal) :-
    apply(Goal, [Argument|Arguments]).

call_curried(Lambda, Arguments) :-
    copy_term_nat(Lambda, Copy),
    strip_module(Copy, Module, Body),
    bind_curried(Body, Module, Arguments).

bind_curried(Body, Module, Arguments) :-
    (   nonvar(Body), Body = Parameter^Inner
    ->  (   Arguments = [Argument|Rest]
        ->  Parameter = Argument,
            bind_curried(Inner, Module, Rest)
        ;   domain_error(lambda_parameters, \Body)
        )
    ;   call_with(Arguments, Module:Body)
    ).
