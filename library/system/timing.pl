% Reports on the time and memory that a program uses.

:- module('$timing', [time/1, call_time/2, statistics/0]).

:- meta_predicate(time(0)).
:- meta_predicate(call_time(0, -)).

%!  time(:Goal)
%   Calls Goal and prints the time taken to reach each answer, or to fail or raise.
time(Goal) :-
    clocks(Start),
    Since = since(Start),
    (   catch(call_cleanup(Goal, Last = true), Ball, (report(Since), throw(Ball))),
        report(Since),
        (   Last == true -> ! ; true ; clocks(Now), nb_setarg(1, Since, Now), fail )
    ;   report(Since), fail
    ).

%!  call_time(:Goal, -Time)
%   Calls Goal. Time is time(Cpu, Wall), the seconds from the call to the answer.
call_time(Goal, Time) :-
    clocks(Start),
    call(Goal),
    elapsed(Start, Time).

clocks(time(Cpu, Wall)) :-
    statistics(cputime, Cpu),
    get_time(Wall).

elapsed(time(Cpu0, Wall0), time(Cpu, Wall)) :-
    clocks(time(Cpu1, Wall1)),
    Cpu is Cpu1 - Cpu0,
    Wall is Wall1 - Wall0.

% The kind is `help` because the user asked for these figures, and so `-q` must not hide them.
report(since(Start)) :-
    elapsed(Start, time(Cpu, Wall)),
    print_message(help, format('% ~3f s CPU in ~3f s', [Cpu, Wall])).

%!  statistics
%   Prints the time and memory used so far.
statistics :-
    forall(( figure(Key, Format), statistics(Key, Value) ), print_message(help, format(Format, [Value]))).

figure(cputime, '% CPU time~t~3f s~32|').
figure(globalused, '% heap~t~D B~32|').
figure(localused, '% frames~t~D B~32|').
figure(trailused, '% trail~t~D B~32|').
figure(stack_limit, '% stack limit~t~D B~32|').
figure(atoms, '% atoms~t~D~30|').
