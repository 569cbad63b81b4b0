% Routines in C, Fortran, COBOL and PL/I as predicates.

:- module(foreign, [load_foreign/1, load_foreign/2, extassert/1, pointer_value/3]).

:- meta_predicate(extassert(:)).

%! load_foreign(+File)
%  Loads a shared library. A name without a slash is searched for by the system. A relative path is
%  tried beside the source file that is being loaded, and then in the working directory.
load_foreign(File) :-
    load_foreign(File, []).

%! load_foreign(+File, +Options)
%  With global(true), libraries that are loaded later, and a COBOL CALL, can use the symbols of File.
load_foreign(File, Options) :-
    (   prolog_load_context(directory, Directory) -> true ; Directory = '.' ),
    '$load_foreign'(File, Directory, Options).

%! extassert(:Declaration)
%  Defines a predicate that calls a foreign routine. Declaration is Language(Head, Routine), where
%  Language is `c`, `fortran`, `cobol` or `pli` and the arguments of Head are types, as in
%  c(cosine(double, return(double)), cos).
extassert(Declaration) :-
    '$extassert'(Declaration).

%! pointer_value(+Pointer, +Type, -Value)
%  Value is a copy of the C object of Type that Pointer points at.
pointer_value(Pointer, Type, Value) :-
    '$pointer_value'(Pointer, Type, Value).
