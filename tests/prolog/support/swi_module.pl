% An empty module of the swi dialect, for tests to assert into.

:- module(swi_module, []).
:- expects_dialect(swi).
