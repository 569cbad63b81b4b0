% Predicates that programs for GNU Prolog call.

:- module(gnu,
          [ g_assign/2, g_assignb/2, g_dec/1, g_inc/1, g_link/2, g_read/2,
            argument_list/1, cpu_time/1, real_time/1, user_time/1,
            format_to_atom/3, number_atom/2, read_from_atom/2, write_to_atom/2, writeq_to_atom/2,
            randomize/0, set_seed/1
          ]).

%! g_assign(+Name, +Value)
%  Like nb_setval/2. Global arrays are not supported: see array_new/3.
g_assign(Name, Value) :- nb_setval(Name, Value).

%! g_assignb(+Name, +Value)
%  Like b_setval/2, with a copy of Value.
g_assignb(Name, Value) :-
    duplicate_term(Value, Copy),
    g_link(Name, Copy).

%! g_link(+Name, +Value)
%  Like b_setval/2.
g_link(Name, Value) :-
    (   nb_current(Name, _) -> true ; nb_setval(Name, 0) ),
    b_setval(Name, Value).

%! g_read(+Name, ?Value)
%  Like nb_getval/2, but a variable that has not been set is 0.
g_read(Name, Value) :-
    must_be(atom, Name),
    (   nb_current(Name, Found) -> Value = Found ; Value = 0 ).

%! g_inc(+Name)
%! g_dec(+Name)
%  Adds 1 to the integer in a global variable, or takes 1 from it.
g_inc(Name) :- add(Name, 1).
g_dec(Name) :- add(Name, -1).

add(Name, Step) :-
    g_read(Name, Old),
    must_be(integer, Old),
    New is Old + Step,
    nb_setval(Name, New).

%! argument_list(?Arguments)
%  Arguments is the value of the flag `argv`.
argument_list(Arguments) :- current_prolog_flag(argv, Arguments).

%! cpu_time(?Milliseconds)
%! user_time(?Milliseconds)
%! real_time(?Milliseconds)
%  The processor time, or the time on the clock, since the start.
cpu_time(Milliseconds) :- statistics(runtime, [Milliseconds, _]).
user_time(Milliseconds) :- cpu_time(Milliseconds).
real_time(Milliseconds) :- statistics(walltime, [Milliseconds, _]).

%! format_to_atom(?Atom, +Format, +Arguments)
%  Atom is what format/2 writes.
format_to_atom(Atom, Format, Arguments) :- user:format(atom(Atom), Format, Arguments).

%! write_to_atom(?Atom, @Term)
%! writeq_to_atom(?Atom, @Term)
%  Atom is what write/1 or writeq/1 writes.
write_to_atom(Atom, Term) :- format_to_atom(Atom, '~w', [Term]).
writeq_to_atom(Atom, Term) :- format_to_atom(Atom, '~q', [Term]).

%! read_from_atom(+Atom, ?Term)
%  Term is the one that Atom spells.
read_from_atom(Atom, Term) :- user:atom_to_term(Atom, Term, _).

%! number_atom(?Number, ?Atom)
%  Atom has the characters of Number.
number_atom(Number, Atom) :-
    (   var(Atom) -> number_codes(Number, Codes), atom_codes(Atom, Codes)
    ;   atom_codes(Atom, Codes), number_codes(Number, Codes)
    ).

%! randomize
%! set_seed(+Seed)
%  Seeds the random numbers unpredictably, or with an integer.
randomize :- set_random(seed(random)).
set_seed(Seed) :- set_random(seed(Seed)).
