% The name that library(clpfd) has in programs for SWI-Prolog.

:- module(clp_clpfd_alias, []).

:- reexport(library(clpfd)).
