% Arithmetic functions as predicates, and other names from Quintus Prolog.

:- module(quintus,
          [ abs/2, acos/2, asin/2, atan/2, atan2/3, ceiling/2, cos/2, floor/2, genarg/3, log/2, log10/2, pow/3,
            round/2, sign/2, sin/2, skip_line/0, skip_line/1, sqrt/2, tan/2
          ]).

:- expects_dialect(swi).

%! abs(+X, -Value)
%! acos(+X, -Value)
%! asin(+X, -Value)
%! atan(+X, -Value)
%! ceiling(+X, -Value)
%! cos(+X, -Value)
%! floor(+X, -Value)
%! log(+X, -Value)
%! log10(+X, -Value)
%! round(+X, -Value)
%! sign(+X, -Value)
%! sin(+X, -Value)
%! sqrt(+X, -Value)
%! tan(+X, -Value)
%  Value is the function of this name at X.
abs(X, Value) :- Value is abs(X).
acos(X, Value) :- Value is acos(X).
asin(X, Value) :- Value is asin(X).
atan(X, Value) :- Value is atan(X).
ceiling(X, Value) :- Value is ceiling(X).
cos(X, Value) :- Value is cos(X).
floor(X, Value) :- Value is floor(X).
log(X, Value) :- Value is log(X).
log10(X, Value) :- Value is log10(X).
round(X, Value) :- Value is round(X).
sign(X, Value) :- Value is sign(X).
sin(X, Value) :- Value is sin(X).
sqrt(X, Value) :- Value is sqrt(X).
tan(X, Value) :- Value is tan(X).

%! atan2(+Y, +X, -Angle)
%  Angle is `atan2(Y, X)`.
atan2(Y, X, Angle) :- Angle is atan2(Y, X).

%! pow(+Base, +Exponent, -Power)
%  Power is `Base ** Exponent`, an integer where that is exact.
pow(Base, Exponent, Power) :- Power is Base ** Exponent.

%! genarg(?Index, +Term, ?Argument)
%  As arg/3, but an unbound Index takes each position in turn.
genarg(Index, Term, Argument) :- arg(Index, Term, Argument).

%! skip_line
%! skip_line(+Stream)
%  Reads past the next line end.
skip_line :- skip(10).
skip_line(Stream) :- skip(Stream, 10).
