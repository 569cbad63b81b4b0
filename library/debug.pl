% Assertions, and messages that are printed only while their topic is switched on.

:- module(debug,
          [assertion/1, debug/1, debug/3, debugging/1, debugging/2, list_debug_topics/0, nodebug/1]).

:- meta_predicate(assertion(0)).
:- meta_predicate(debug(+, +, :)).

% topic(Topic, Enabled), newest first; Enabled is true or false.
:- dynamic(topic/2).

%! assertion(:Goal)
%  Raises assertion_error(Reason, Goal) if Goal fails or raises an error; leaves no bindings.
assertion(Goal) :-
    (   \+ catch(Goal, error(Formal, Context), assertion_error(error(Formal, Context), Goal))
    ->  assertion_error(fail, Goal)
    ;   true
    ).

assertion_error(Reason, Goal) :-
    throw(error(assertion_error(Reason, Goal), _)).

%! debug(+Topic)
%  Switches on the messages of every topic that unifies with Topic.
debug(Topic) :-
    switch(Topic, true).

%! nodebug(+Topic)
%  Switches off the messages of every topic that unifies with Topic.
nodebug(Topic) :-
    switch(Topic, false).

switch(Topic, Enabled) :-
    forall(( clause(topic(Old, _), true, Reference), subsumes_term(Topic, Old) ), erase(Reference)),
    asserta(topic(Topic, Enabled)).

%! debugging(?Topic)
%  The messages of Topic are switched on.
debugging(Topic) :-
    (   ground(Topic) -> once(topic(Topic, Enabled)), Enabled == true ; topic(Topic, true) ).

%! debugging(?Topic, ?Enabled)
%  Topic has been switched, and Enabled is true or false.
debugging(Topic, Enabled) :-
    topic(Topic, Enabled).

%! debug(+Topic, +Format, :Arguments)
%  Prints a line on standard error, as format/2 does, if Topic is switched on.
debug(Topic, Format, Qualified) :-
    (   \+ debugging(Topic)
    ->  true
    ;   strip_module(Qualified, Module, Arguments),
        Module:format(atom(Message), Format, Arguments),
        format(user_error, '~N% ~a~n', [Message])
    ).

%! list_debug_topics
%  Prints each topic that has been switched, and whether it is on.
list_debug_topics :-
    findall(Topic-Enabled, topic(Topic, Enabled), Topics),
    msort(Topics, Sorted),
    forall(member(Topic-Enabled, Sorted), format('~q~t~32| ~w~n', [Topic, Enabled])).
