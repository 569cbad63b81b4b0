% Solves a linear system with LAPACK's DGESV. On Debian it needs the package liblapack3.

:- load_foreign('liblapack.so.3').

% DGESV(N, NRHS, A, LDA, IPIV, B, LDB, INFO)
:- extassert(fortran(dgesv(int, int, array(double, [arg(4), arg(1)]), int, array(int, arg(1)),
                           array(double, [arg(7), arg(2)]), int, int))).

:- initialization(main, main).

% Matrix is a list of rows. It fails if that is singular.
solve(Matrix, Right, Solution) :-
    length(Matrix, N),
    dgesv(N, 1, Matrix, N, _Pivots, Right-Solution, N, Info),
    Info =:= 0.

main :-
    solve([[ 2,  1, -1],
           [-3, -1,  2],
           [-2,  1,  2]], [8, -11, -3], Solution),
    format('x = ~3f, y = ~3f, z = ~3f~n', Solution),
    (   solve([[1, 2], [2, 4]], [1, 1], _) -> true ; writeln('the second system is singular') ).
