% A sampling profiler: where a goal spends its processor time, in whichever tier it runs.

:- module('$profiler', [profile/1, profile/2, '$profile_command'/4]).

:- meta_predicate(profile(0)).
:- meta_predicate(profile(0, +)).

% running(Options, Counts): the profile under way, which is reported even if its goal halts.
:- dynamic(running/2).

:- at_halt(report_at_halt).

%! profile(:Goal)
%! profile(:Goal, +Options)
%  Runs Goal as once/1 does and prints the time that each predicate took, however Goal ends. The options
%  are top(Count) for the length of the table, flame_graph(File) to write an SVG picture, and result(Result)
%  to get the figures in place of the table.
profile(Goal) :- profile(Goal, []).

profile(Goal, Options) :-
    must_be(list, Options),
    maplist(check_option, Options),
    '$check_callable'(Goal),
    (   '$is_monitored'
    ->  print_message(warning, format('the debugger is on, so this is a profile of the debugger', []))
    ;   true
    ),
    counts(Counts),
    (   '$profile_start' -> true
    ;   throw(error(permission_error(start, profiler, Goal), context(profile/2, 'it is running already')))
    ),
    assertz(running(Options, Counts)),
    (   catch(Goal, Ball, true) -> finish(Options), ( var(Ball) -> true ; throw(Ball) )
    ;   finish(Options), fail
    ).

check_option(Option) :-
    must_be(nonvar, Option),
    (   Option = top(Count) -> must_be(nonneg, Count)
    ;   Option = flame_graph(File) -> '$check_output_file'(File)
    ;   Option = result(_) -> true
    ;   domain_error(profile_option, Option)
    ).

counts(Collections-Entries) :- statistics(collections, Collections), statistics(native_entries, Entries).

report_at_halt :- ( running(Options, _) -> finish(Options) ; true ).

finish(Options) :-
    '$profile_stop'(Seconds, Elsewhere, Samples, Rows),
    retract(running(_, Collections0-Entries0)),
    !,
    counts(Collections1-Entries1),
    Collections is Collections1 - Collections0,
    Entries is Entries1 - Entries0,
    upkeep(collection, Rows, Collecting),
    upkeep(compilation, Rows, Compiling),
    convlist(predicate_row, Rows, Unordered),
    sort(3, @>=, Unordered, ByTotal),
    sort(2, @>=, ByTotal, Predicates),
    Result = [ seconds(Seconds), samples(Samples), collection(Collecting, Collections),
               compilation(Compiling, Entries), other_threads(Elsewhere), predicates(Predicates)
             ],
    (   memberchk(result(Wanted), Options) -> Wanted = Result
    ;   option(top(Top), Options, 25), write_table(Result, Top)
    ),
    (   memberchk(flame_graph(File), Options)
    ->  '$flame_graph'('Processor time by predicate', Picture), '$write_output_file'(File, Picture)
    ;   true
    ).

upkeep(Name, Rows, Seconds) :- ( memberchk(row(Name, Found, _, _, _), Rows) -> Seconds = Found ; Seconds = 0.0 ).

predicate_row(row(Name, Own, Total, Native, IsBuiltIn), predicate(Name, Own, Total, Tier)) :-
    Name \== collection, Name \== compilation,
    (   IsBuiltIn == true -> Tier = built_in
    ;   Own =:= 0 -> Tier = none
    ;   Native >= 0.9 * Own -> Tier = native
    ;   Native =< 0.1 * Own -> Tier = bytecode
    ;   Share is Native / Own, Tier = mixed(Share)
    ).

write_table(Result, Top) :-
    Result = [ seconds(Seconds), samples(Samples), collection(Collecting, Collections),
               compilation(Compiling, Entries), other_threads(Elsewhere), predicates(Predicates)
             ],
    say('~N~3f s of processor time, ~D samples~n', [Seconds, Samples]),
    (   Predicates == [] -> say('The goal ended too soon to be sampled.', [])
    ;   say('    self       %     total       %  tier          predicate', []),
        forall(limit(Top, member(Predicate, Predicates)), write_row(Predicate, Seconds)),
        length(Predicates, Count), More is Count - Top,
        ( More > 0 -> say('and ~D more', [More]) ; true )
    ),
    say('', []),
    write_time(Collecting, Seconds), say('  garbage collection, ~D times', [Collections]),
    write_time(Compiling, Seconds), say('  compilation, of ~D native entries', [Entries]),
    say('~t~3f s~8|~t~18|compilation in the background, and any other thread', [Elsewhere]).

write_row(predicate(Name, Own, Total, Tier), Seconds) :-
    write_time(Own, Seconds),
    format(user_output, '  ', []),
    write_time(Total, Seconds),
    tier_text(Tier, Text),
    (   Name == meta_call -> say('  ~w~t~50|(compiled meta-calls)', [Text]) ; say('  ~w~t~50|~q', [Text, Name]) ).

write_time(Part, Whole) :-
    Percent is 100 * Part / max(Whole, 1.0e-9),
    format(user_output, '~|~t~3f s~8+~t~1f%~8+', [Part, Percent]).

tier_text(built_in, 'built-in').
tier_text(none, -).
tier_text(native, native).
tier_text(bytecode, bytecode).
tier_text(mixed(Share), Text) :- Percent is round(100 * Share), format(atom(Text), '~d% native', [Percent]).

say(Format, Arguments) :- format(user_output, Format, Arguments), nl(user_output).

% What `ronri profile` runs. Pictures holds the name of the flame graph, if one is wanted.
'$profile_command'(Files, Text, Pictures, Top) :-
    catch(profile_command(Files, Text, Pictures, Top), Ball, '$stopped'(Ball)).

profile_command(Files, Text, Pictures, Top) :-
    '$load_program'(Files),
    '$must'('$goal_from_text'(Text, Goal), 2),
    findall(flame_graph(File), member(File, Pictures), Options),
    '$run_goal'('$profiler':profile(user:Goal, [top(Top)|Options]), user:Goal, none, Status),
    halt(Status).
