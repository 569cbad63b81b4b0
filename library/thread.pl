% What programs call to spread work over threads, done one goal after another in the engine's one thread.

:- module(thread,
          [ concurrent/3, concurrent_and/2, concurrent_and/3, concurrent_forall/2, concurrent_forall/3,
            concurrent_maplist/2, concurrent_maplist/3, concurrent_maplist/4, thread_initialization/1,
            thread_self/1
          ]).

:- meta_predicate((
    concurrent(+, :, +), concurrent_and(0, 0), concurrent_and(0, 0, +), concurrent_forall(0, 0),
    concurrent_forall(0, 0, +), concurrent_maplist(1, +), concurrent_maplist(2, +, ?),
    concurrent_maplist(3, +, ?, ?), thread_initialization(0)
)).

%! concurrent(+Threads, :Goals, +Options)
%  Calls each of Goals once, in order.
concurrent(Threads, Module:Goals, _) :-
    must_be(positive_integer, Threads),
    must_be(list, Goals),
    maplist(once_in(Module), Goals).

once_in(Module, Goal) :- once(Module:Goal).

%! concurrent_maplist(:Goal, +List)
%! concurrent_maplist(:Goal, +List, ?Second)
%! concurrent_maplist(:Goal, +List, ?Second, ?Third)
%  As maplist/2..4, with only the first solution for each element.
concurrent_maplist(Goal, List) :- maplist(first(Goal), List), !.
concurrent_maplist(Goal, List, Second) :- maplist(first(Goal), List, Second), !.
concurrent_maplist(Goal, List, Second, Third) :- maplist(first(Goal), List, Second, Third), !.

first(Goal, X) :- call(Goal, X), !.
first(Goal, X, Y) :- call(Goal, X, Y), !.
first(Goal, X, Y, Z) :- call(Goal, X, Y, Z), !.

%! concurrent_forall(:Generator, :Action)
%! concurrent_forall(:Generator, :Action, +Options)
%  The same as forall/2.
concurrent_forall(Generator, Action) :- forall(Generator, Action).
concurrent_forall(Generator, Action, _) :- forall(Generator, Action).

%! concurrent_and(:Generator, :Test)
%! concurrent_and(:Generator, :Test, +Options)
%  The same as the conjunction of the two goals.
concurrent_and(Generator, Test) :- call(Generator), call(Test).
concurrent_and(Generator, Test, _) :- call(Generator), call(Test).

%! thread_self(?Thread)
%  Thread is `main`.
thread_self(main).

%! thread_initialization(:Goal)
%  The same as initialization/1.
thread_initialization(Goal) :- initialization(Goal).
