% Calls a Fortran subroutine. Build it first: gfortran -shared -fPIC -o libaa.so aa.f90

:- load_foreign('./libaa.so').
:- extassert(fortran(a(int, char(10)), aa)).

:- initialization(main, main).

main :- a(3, Text), writeln(Text).
