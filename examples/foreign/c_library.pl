% Calls the C library: a function of values, one with an output, and one that fills a buffer.

:- load_foreign('libm.so.6').
:- extassert(c(cosine(double, return(double)), cos)).
:- extassert(c(split_float(double, out(int), return(double)), frexp)).
:- extassert(c(hexadecimal(out(char(32)), size_t, string, double), snprintf)).

:- initialization(main, main).

main :-
    cosine(0, Cosine),
    split_float(48, Exponent, Fraction),
    hexadecimal(Text, 32, '%a', 48),
    format('cos 0 = ~w~n48 = ~w * 2^~w = ~w~n', [Cosine, Fraction, Exponent, Text]).
