% The reader, the writer, the decoders and format/2 on seeded random input.

:- use_module('../prolog/support/random_texts').

:- begin_tests(random_texts).

test(survives, forall(member(Check-Count, [reader-20000, writer-3000, decoder-400, data-5000, format-5000]))) :-
    forall(between(1, Count, Seed), survives(Check, Seed)).

:- end_tests(random_texts).
