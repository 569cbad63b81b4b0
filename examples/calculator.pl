% A grammar that turns arithmetic into terms, with the usual precedence.
%
%     ronri examples/calculator.pl

:- use_module(library(dcg/basics)).

:- initialization(main, main).

main :-
    maplist(calculate, ['1 + 2 * 3', '(1 + 2) * 3', '10 - 4 - 3', '2 ^ 10 ^ 2', '1 / 0', '2 +']).

calculate(Text) :-
    atom_codes(Text, Codes),
    (   phrase(sum(Expression), Codes)
    ->  catch(Value is Expression, error(evaluation_error(Value), _), true)
    ;   Value = 'not an expression'
    ),
    format("~w~t~14|=> ~w~n", [Text, Value]).

sum(Sum) --> product(First), more_terms(First, Sum).

more_terms(Left, Sum) --> "+", product(Right), more_terms(Left+Right, Sum).
more_terms(Left, Sum) --> "-", product(Right), more_terms(Left-Right, Sum).
more_terms(Sum, Sum) --> [].

product(Product) --> power(First), more_factors(First, Product).

more_factors(Left, Product) --> "*", power(Right), more_factors(Left*Right, Product).
more_factors(Left, Product) --> "/", power(Right), more_factors(Left/Right, Product).
more_factors(Product, Product) --> [].

power(Power) -->
    blanks, operand(Base), blanks,
    (   "^" -> power(Exponent), { Power = Base^Exponent } ; { Power = Base } ).

operand(Number) --> number(Number).
operand(Sum) --> "(", sum(Sum), ")".
