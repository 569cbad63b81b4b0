% Goals that are meant to succeed exactly once.

:- module(determinism, [($)/1, det/1]).

:- meta_predicate($(0)).

%! $(:Goal)
%  Calls Goal, and raises a determinism_error if it fails or leaves a choice point.
$(Goal) :- '$exactly_once'(Goal, Goal, guard_in_caller).

%! det(+Indicators)
%  Documents that these predicates succeed exactly once. Their calls are not checked.
det(Indicators) :- must_be(ground, Indicators).
