% What the `ronri` command runs. Each of these goals ends by halting with the exit status.

'$command'(Files, Goals, Toplevel) :-
    catch('$run_program'(Files, Goals, Toplevel), Ball, '$stopped'(Ball)).

'$run_program'(Files, Goals, Toplevel) :-
    '$load_program'(Files),
    '$run_texts'(Goals),
    (   '$main_goal'(Main) -> '$run_goal'(Main, none, Status), halt(Status)
    ;   '$run_texts'([Toplevel]), halt(0)
    ).

'$load_program'([]).
'$load_program'([File|Files]) :-
    '$must'(user:load_files(File, [if(not_loaded)]), 1),
    '$load_program'(Files).

'$run_texts'([]).
'$run_texts'([Text|Texts]) :-
    '$must'('$goal_from_text'(Text, Goal), 2),
    '$run_goal'(user:Goal, none, Status),
    (   Status == 0 -> '$run_texts'(Texts) ; halt(Status) ).

'$goal_from_text'(Text, Goal) :-
    user:atom_to_term(Text, Term, Names),
    b_setval('$variable_names', Names),
    (   '$expansion_hooks'(_, []), \+ '$has_access'(Term) -> Goal = Term ; expand_goal(user:Term, Goal) ).

'$must'(Goal, Failure) :-
    '$run_goal'(Goal, Goal, none, Status),
    (   Status == 0 -> true ; halt(Failure) ).

'$stopped'(Ball) :-
    print_message(error, Ball),
    (   Ball == '$interrupt' -> halt(130) ; halt(2) ).

'$run_at_halt' :-
    forall(retract('$at_halt'(Goal)), '$run_goal'(Goal, none, _)).

'$test_command'(Files) :-
    catch('$test_files'(Files), Ball, '$stopped'(Ball)).

'$test_files'(Files) :-
    '$load_program'([library(plunit)|Files]),
    '$message_count'(error, Errors),
    (   run_tests, Errors == 0 -> halt(0) ; halt(1) ).
