% Asking about ever new names that nothing defines, and calling them, takes bounded memory.

absent(N) :-
    atomic_list_concat([p, N], Name),
    \+ predicate_property(Name, defined),
    \+ current_predicate(Name/0),
    \+ clause(Name, _),
    \+ retract(Name),
    catch(Name, error(existence_error(procedure, Name/0), _), true).

main :- forall(between(1, 150000, N), absent(N)), write(done), nl.
