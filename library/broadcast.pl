% Events that reach whoever listens for them.

:- module(broadcast,
          [ broadcast/1, broadcast_request/1, listen/2, listen/3, listening/3, unlisten/1, unlisten/2,
            unlisten/3
          ]).

:- meta_predicate((listen(+, 0), listen(+, +, 0), unlisten(+, +, 0))).

:- dynamic(listener/3).

%! listen(+Event, :Goal)
%! listen(+Listener, +Event, :Goal)
%  Goal is to run for each event that unifies with Event. The default Listener is the caller's module.
listen(Event, Module:Goal) :- listen(Module, Event, Module:Goal).

listen(Listener, Event, Goal) :-
    (   listener(A, B, C), [A, B, C] =@= [Event, Listener, Goal] -> true
    ;   asserta(listener(Event, Listener, Goal))
    ).

%! unlisten(+Listener)
%! unlisten(+Listener, +Event)
%! unlisten(+Listener, +Event, :Goal)
%  Undoes each listen/3 that matches.
unlisten(Listener) :- retractall(listener(_, Listener, _)).
unlisten(Listener, Event) :- retractall(listener(Event, Listener, _)).
unlisten(Listener, Event, Goal) :- retractall(listener(Event, Listener, Goal)).

%! listening(?Listener, ?Event, ?Goal)
%  Enumerates what listen/3 has noted.
listening(Listener, Event, Goal) :- listener(Event, Listener, Goal).

%! broadcast(+Event)
%  Runs the goal of every listener for Event, the latest first, through all its solutions.
broadcast(Event) :- forall(broadcast_request(Event), true).

%! broadcast_request(?Event)
%  The goal of some listener for Event succeeds.
broadcast_request(Event) :- listener(Event, _, Goal), call(Goal).
