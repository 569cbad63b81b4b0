% Questions about floats.

:- module(numbers, [bounded_number/3, float_class/2]).

:- expects_dialect(swi).

%! float_class(+Float, -Class)
%  Class is nan, infinite, zero, subnormal or normal.
float_class(Float, Class) :-
    must_be(float, Float),
    (   Float =\= Float -> Class = nan
    ;   abs(Float) =:= inf -> Class = infinite
    ;   Float =:= 0 -> Class = zero
    ;   abs(Float) < 2.2250738585072014e-308 -> Class = subnormal
    ;   Class = normal
    ).

%! bounded_number(?Low, ?High, +Number)
%  Number lies strictly between Low and High. Unbound, they become its nearest neighbours.
bounded_number(Low, High, Number) :-
    must_be(number, Number),
    (   integer(Number) -> Below is Number - 1, Above is Number + 1
    ;   abs(Number) < inf, Below is nexttoward(Number, -inf), Above is nexttoward(Number, inf)
    ),
    (   var(Low) -> Low = Below ; Low < Number ),
    (   var(High) -> High = Above ; Number < High ).
