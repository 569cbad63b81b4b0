% Searching for the solutions of a pure goal on SIMD lanes and on several threads, with the result of the
% sequential predicate. This file runs the goals that are over at once; parallel/plan.pl has the others.

:- module(parallel,
          [ par_aggregate_all/3, par_aggregate_all/4, par_count/2, par_count/3, par_findall/3,
            par_findall/4, par_forall/2, par_forall/3, par_once/1, par_once/2, par_split/4
          ]).

:- meta_predicate((
    par_aggregate_all(?, ^, -), par_aggregate_all(?, ^, -, +), par_count(0, -), par_count(0, -, +),
    par_findall(?, 0, -), par_findall(?, 0, -, +), par_forall(0, 0), par_forall(0, 0, +), par_once(0),
    par_once(0, +), par_split(?, 0, +, -)
)).

%!  par_findall(?Template, :Goal, -List)
%!  par_findall(?Template, :Goal, -List, +Options)
%   As findall/3, in parallel. Goal must have no side effects. The options are threads(N),
%   vector(auto|true|false), and_parallel(Bool), fair(Bool), order(prolog|any), progress(Bool),
%   grain(Seconds) and statistics(-List).
par_findall(Template, Goal, List) :- all(Template, Goal, List, [], par_findall/3).

par_findall(Template, Goal, List, Options) :- all(Template, Goal, List, Options, par_findall/4).

%!  par_count(:Goal, -Count)
%!  par_count(:Goal, -Count, +Options)
%   Goal has Count solutions. See par_findall/4.
par_count(Goal, Count) :- search(count, [], Goal, [], par_count/2, Count).

par_count(Goal, Count, Options) :- search(count, [], Goal, Options, par_count/3, Count).

%!  par_once(:Goal)
%!  par_once(:Goal, +Options)
%   As once/1, in parallel. With fair(true) it finds an answer behind an endless branch. See par_findall/4.
par_once(Goal) :- search(first, [], Goal, [], par_once/1, true).

par_once(Goal, Options) :- search(first, [], Goal, Options, par_once/2, true).

%!  par_forall(:Condition, :Action)
%!  par_forall(:Condition, :Action, +Options)
%   As forall/2, in parallel. See par_findall/4.
par_forall(Condition, Action) :- every(Condition, Action, [], par_forall/2).

par_forall(Condition, Action, Options) :- every(Condition, Action, Options, par_forall/3).

%!  par_aggregate_all(+Template, :Goal, -Result)
%!  par_aggregate_all(+Template, :Goal, -Result, +Options)
%   As aggregate_all/3, in parallel. See par_findall/4.
par_aggregate_all(Template, Goal, Result) :- summary(Template, Goal, Result, [], par_aggregate_all/3).

par_aggregate_all(Template, Goal, Result, Options) :-
    summary(Template, Goal, Result, Options, par_aggregate_all/4).

%!  par_split(?Template, :Goal, +AtLeast, -Parts)
%   Parts is a list of Template-Goal terms whose solutions, one part after another, are those of Goal. There
%   are AtLeast of them if Goal divides that far. Each can be written, and run by another process that has
%   the same program.
par_split(Template, Goal, AtLeast, Parts) :-
    must_be(positive_integer, AtLeast),
    '$bag_check_result'(Parts, par_split/4),
    search(split(AtLeast), Template, Goal, [], par_split/4, Parts).

all(Template, Goal, List, Options, Caller) :-
    '$bag_check_result'(List, Caller),
    search(all, Template, Goal, Options, Caller, List).

every(Qualified, Action, Options, Caller) :-
    strip_module(Qualified, Module, Condition),
    strip_module(Action, Other, Plain),
    (   Other == Module -> Counter = (\+ Plain) ; Counter = (\+ Action) ),
    search(first, [], Module:(Condition, Counter), Options, Caller, false).

summary(Template, Quantified, Result, Options, Caller) :-
    '$bag_goal'(Quantified, user, Goal, _, Caller),
    (   Template == count
    ->  search(count, [], Goal, Options, Caller, Result)
    ;   search(summary, Template, Goal, Options, Caller, [Result])
    ).

search(Demand, Template, Goal, Options, Caller, Result) :-
    settings(Options, Settings, Statistics, Caller),
    (   Demand == summary -> Whole = system:aggregate_all(Template, Goal, _) ; Whole = Goal ),
    (   '$par_prepare'
    ->  vet(Whole, Caller),
        call_cleanup(outermost(Demand, Template, Goal, Whole, Settings, Found), '$par_end')
    ;   vet(Whole, Caller),
        sequential(Demand, Template, Goal, Found)
    ),
    (   Statistics = wanted(List) -> '$par_statistics'(List) ; true ),
    Result = Found.

outermost(Demand, Template, Goal, Whole, Settings, Found) :-
    Settings = settings(Threads, Vector, Clusters, Fair, _, Progress, Grain),
    '$par_begin'(Template, Whole, Progress, Outlook),
    (   Outlook == local
    ->  sequential(Demand, Template, Goal, Found)
    ;   Demand = split(AtLeast)
    ->  require('$par_parts'(_, _, _, _)),
        '$par_parts'(Template, Goal, AtLeast, Found)
    ;   Threads-Vector-Clusters-Fair-Progress == 1-false-false-false-false, Grain > 0
    ->  sequential(Demand, Template, Goal, Found)
    ;   Outlook == unknown, Vector \== true, Grain > 0, is_brief(Demand, Template, Goal, Found)
    ->  true
    ;   '$par_planning'(true),
        require('$par_search'(_, _, _, _, _)),
        '$par_search'(Demand, Template, Goal, Settings, Found)
    ->  true
    ;   '$par_planning'(false),
        sequential(Demand, Template, Goal, Found)
    ),
    !,
    % The cleanup does this too, but an interrupt could come just before it.
    '$par_end'.

is_brief(Demand, Template, Goal, Found) :-
    '$par_trial'(0, Pace),
    Pace == quick,
    catch(sequential(Demand, Template, Goal, Found), Ball, true),
    '$par_tried',
    !,
    (   var(Ball) -> true ; throw(Ball) ).

sequential(count, _, Goal, Count) :-
    functor(Counter, counter, 1),
    nb_setarg(1, Counter, 0),
    (   call(Goal), arg(1, Counter, Before), After is Before + 1, nb_setarg(1, Counter, After), fail
    ;   arg(1, Counter, Count)
    ).
sequential(all, Template, Goal, List) :-
    findall(Template, Goal, List).
sequential(first, _, Goal, Succeeded) :-
    (   call(Goal) -> Succeeded = true ; Succeeded = false ).
sequential(summary, Template, Goal, Results) :-
    (   aggregate:aggregate_all(Template, Goal, Result) -> Results = [Result] ; Results = [] ).
sequential(split(_), Template, Goal, [Part]) :-
    require(copy_term(_, _, _)),
    require('$par_conjunction'(_, _)),
    shielded(copy_term(Template-Goal, Copy-Plain, Constraints)),
    '$par_conjunction'(Constraints, Prefix),
    (   Constraints == [] -> Part = Copy-Plain ; Part = Copy-(user:Prefix, Plain) ).

% The value of an aggregate's expression, which does not depend on the caller's dialect.
value(Expression, Value) :- Value is Expression.

% Raises an error if Goal can have side effects, and loads the libraries that it needs.
vet(Goal, Caller) :-
    '$par_check'(Goal, Caller, Unloaded),
    (   Unloaded == [] -> true ; shielded(autoload_each(Unloaded)), vet(Goal, Caller) ).

% Runs in place of a meta-call that needs a library.
vet_and_call(Goal) :- vet(Goal, _), call(Goal).

require(Goal) :- (   '$is_defined'(parallel:Goal) -> true ; shielded('$autoload'(parallel:Goal)) ).

autoload_each([]).
autoload_each([Goal|Goals]) :- (   '$is_defined'(Goal) -> true ; '$autoload'(Goal) ), autoload_each(Goals).

% Loading has side effects, and must not be stopped halfway.
shielded(Goal) :- setup_call_cleanup('$par_shield'(true), once(Goal), '$par_shield'(false)).

settings(Options, Settings, Statistics, Caller) :-
    Settings = settings(Threads, Vector, Clusters, Fair, Order, Progress, Grain),
    (   is_list(Options) -> true ; must_be(list, Options) ),
    read_options(Options, Settings, Statistics, Caller),
    (   var(Threads) -> '$par_cores'(Threads) ; true ),
    default(Vector, auto), default(Clusters, true), default(Fair, false), default(Order, prolog),
    default(Progress, false), default(Grain, 0.0002), default(Statistics, none).

default(Setting, Value) :- (   var(Setting) -> Setting = Value ; true ).

% The first of two options with one name counts.
read_options([], _, _, _).
read_options([Option|Options], Settings, Statistics, Caller) :-
    (   nonvar(Option), Option = statistics(List)
    ->  default(Statistics, wanted(List))
    ;   \+ ground(Option)
    ->  throw(error(instantiation_error, context(Caller, _)))
    ;   option(Option, Position)
    ->  arg(1, Option, Value), arg(Position, Settings, Setting), default(Setting, Value)
    ;   throw(error(domain_error(parallel_option, Option), context(Caller, _)))
    ),
    read_options(Options, Settings, Statistics, Caller).

option(threads(Count), 1) :- integer(Count), Count >= 1, Count =< 1024.
option(vector(Use), 2) :- (   Use == auto -> true ; is_boolean(Use) ).
option(and_parallel(Use), 3) :- is_boolean(Use).
option(fair(Use), 4) :- is_boolean(Use).
option(order(prolog), 5).
option(order(any), 5).
option(progress(Use), 6) :- is_boolean(Use).
option(grain(Seconds), 7) :- number(Seconds), Seconds >= 0.

is_boolean(true).
is_boolean(false).
