% A source whose predicates have new names each time is loaded again and again in bounded memory.

load(Round) :-
    with_output_to(string(Text),
                   forall(between(1, 100, N), format('p~d_~d(X) :- q~d_~d(X).~n', [Round, N, Round, N]))),
    open_string(Text, In),
    load_files(changing, [stream(In)]),
    close(In).

main :- forall(between(1, 2000, Round), load(Round)), write(done), nl.
