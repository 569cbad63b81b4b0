% Times user:top/0 with and without the profiler, in turns, and prints the median ratio.

:- module(overhead, []).

report :-
    calls(1, Calls),
    findall(Ratio, ( between(1, 5, _), ratio(Calls, Ratio) ), Ratios),
    msort(Ratios, [_, _, Median, _, _]),
    format('~N~3f~n', [Median]).

% Enough calls for a run of a fifth of a second. Finding them warms the program up.
calls(Tried, Calls) :-
    seconds(run(Tried), Seconds),
    (   Seconds >= 0.2 -> Calls = Tried ; More is 2 * Tried, calls(More, Calls) ).

ratio(Calls, Ratio) :-
    seconds(run(Calls), Plain),
    seconds(profile(run(Calls), [result(_)]), Profiled),
    Ratio is Profiled / Plain.

run(Calls) :- forall(between(1, Calls, _), user:top).

seconds(Goal, Seconds) :-
    statistics(cputime, Start),
    call(Goal),
    statistics(cputime, End),
    Seconds is End - Start.
