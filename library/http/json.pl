% The name that library(json) has in programs for SWI-Prolog.

:- module(http_json_alias, []).

:- reexport(library(json)).
