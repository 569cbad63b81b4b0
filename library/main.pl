% Scripts: calling main/1 with the command line, and parsing its options.

:- module(main, [main/0, argv_options/3, argv_usage/1]).

:- meta_predicate(argv_options(:, -, -)).
:- meta_predicate(argv_usage(:)).

%! main
%  Calls the program's main/1, in user or else in a module, with the list of the program's arguments.
main :-
    current_prolog_flag(argv, Arguments),
    (   ( Module = user ; true ), current_predicate(Module:main/1) -> Module:main(Arguments)
    ;   throw(error(existence_error(procedure, main/0), context(main/0, _)))
    ).

%! argv_options(:Arguments, -Positional, -Options)
%  Splits Arguments. --name=value gives name(value), --name gives name(true), --no-name gives
%  name(false), -ab gives a(true) and b(true), and -- ends the options. If the caller defines
%  opt_type(Flag, Name, Type), only those flags are taken, their values are checked, and --help
%  prints the usage and halts.
argv_options(Module:Arguments, Positional, Options) :-
    must_be(list, Arguments),
    maplist(atom_string, Atoms, Arguments),
    (   defines(Module, opt_type(_, _, _)) -> Rules = declared(Module) ; Rules = free ),
    split_arguments(Atoms, Rules, Positional, Options).

defines(Module, Head) :-
    functor(Head, Name, Arity),
    current_predicate(Module:Name/Arity).

split_arguments([], _, [], []).
split_arguments([Argument|Arguments], Rules, Positional, Options) :-
    (   Argument == (--)
    ->  Positional = Arguments,
        Options = []
    ;   flags(Argument, Rules, Arguments, Rest, Options, More)
    ->  split_arguments(Rest, Rules, Positional, More)
    ;   Positional = [Argument|Others],
        split_arguments(Arguments, Rules, Others, Options)
    ).

flags(Argument, Rules, Arguments, Rest, [Option|Options], Options) :-
    atom_concat(--, Long, Argument),
    !,
    (   sub_atom(Long, Before, _, After, =)
    ->  sub_atom(Long, 0, Before, _, Written),
        sub_atom(Long, _, After, 0, Text),
        flag_name(Written, Flag),
        valued_option(Rules, Flag, Text, Option),
        Rest = Arguments
    ;   flag_name(Long, Flag),
        bare_option(Rules, Flag, Arguments, Rest, Option)
    ).
flags(Argument, Rules, Arguments, Rest, Options, More) :-
    atom_chars(Argument, [-, Letter|Letters]),
    \+ atom_number(Argument, _),
    short_flags([Letter|Letters], Rules, Arguments, Rest, Options, More).

short_flags([], _, Arguments, Arguments, Options, Options).
short_flags([Flag|Letters], Rules, Arguments, Rest, [Option|Options], More) :-
    (   Letters \== [],
        takes_value(Rules, Flag)
    ->  atom_chars(Text, Letters),
        valued_option(Rules, Flag, Text, Option),
        Rest-Options = Arguments-More
    ;   bare_option(Rules, Flag, Arguments, Left, Option),
        short_flags(Letters, Rules, Left, Rest, Options, More)
    ).

flag_name(Written, Flag) :-
    atomic_list_concat(Words, -, Written),
    atomic_list_concat(Words, '_', Flag).

declared(declared(Module), Flag, Name, Type) :-
    once(Module:opt_type(Flag, Name, Type)).

takes_value(Rules, Flag) :-
    declared(Rules, Flag, _, Type),
    \+ switch(Type, _).

switch(boolean, true).
switch(boolean(Value), Value).

bare_option(Rules, Flag, Arguments, Rest, Option) :-
    (   takes_value(Rules, Flag)
    ->  (   Arguments = [Text|Rest] -> true ; option_error(existence_error(option_value, Flag), 'it needs a value') ),
        valued_option(Rules, Flag, Text, Option)
    ;   switch_option(Rules, Flag, Name, Value),
        Option =.. [Name, Value],
        Rest = Arguments
    ).

switch_option(free, Flag, Name, Value) :-
    (   atom_concat(no_, Name, Flag) -> Value = false ; Name-Value = Flag-true ).
switch_option(declared(Module), Flag, Name, Value) :-
    (   declared(declared(Module), Flag, Name, Type)
    ->  switch(Type, Value)
    ;   atom_concat(no_, Positive, Flag),
        declared(declared(Module), Positive, Name, Type),
        switch(Type, On)
    ->  (   On == true -> Value = false ; Value = true )
    ;   memberchk(Flag, [help, h, ?])
    ->  argv_usage(Module:help),
        halt(0)
    ;   unknown_option(Flag)
    ).

valued_option(Rules, Flag, Text, Option) :-
    (   Rules == free
    ->  Name = Flag,
        (   atom_number(Text, Value) -> true ; Value = Text )
    ;   declared(Rules, Flag, Name, Type)
    ->  (   typed_value(Type, Text, Value)
        ->  true
        ;   flag_text(Flag, Written),
            atom_concat('the value of ', Written, Message),
            option_error(type_error(Type, Text), Message)
        )
    ;   unknown_option(Flag)
    ),
    Option =.. [Name, Value].

unknown_option(Flag) :-
    flag_text(Flag, Written),
    option_error(existence_error(option, Written), '--help lists the options').

option_error(Formal, Message) :-
    throw(error(Formal, context(argv_options/3, Message))).

typed_value(Type, Text, Value) :-
    switch(Type, _),
    memberchk(Text-Value, [true-true, yes-true, on-true, false-false, no-false, off-false]).
typed_value(Type, Text, Value) :-
    memberchk(Type, [integer, nonneg, number, between(_, _)]),
    atom_number(Text, Value),
    is_of_type(Type, Value).
typed_value(natural, Text, Value) :-
    typed_value(integer, Text, Value),
    Value > 0.
typed_value(float, Text, Value) :-
    atom_number(Text, Number),
    Value is float(Number).
typed_value(atom, Text, Text).
typed_value(oneof(Choices), Text, Text) :-
    memberchk(Text, Choices).
typed_value(string, Text, Value) :-
    atom_string(Text, Value).
typed_value(file, Text, Text).
typed_value(file(Mode), Text, Text) :-
    (   Text == (-) -> true ; access_file(Text, Mode) ).
typed_value(directory, Text, Text) :-
    exists_directory(Text).
typed_value(term, Text, Value) :-
    term_to_atom(Value, Text).
typed_value('|'(First, Second), Text, Value) :-
    (   typed_value(First, Text, Value) ; typed_value(Second, Text, Value) ).

flag_text(Flag, Text) :-
    (   atom_length(Flag, 1)
    ->  atom_concat(-, Flag, Text)
    ;   atomic_list_concat(Words, '_', Flag),
        atomic_list_concat([-|Words], -, Text)
    ).

%! argv_usage(:Level)
%  Prints the options that the caller's opt_type/3 declares, with the texts of opt_help(Name, Text)
%  and the placeholders of opt_meta(Name, Text). It writes to standard error if Level is error.
argv_usage(Module:Level) :-
    (   Level == error -> Stream = user_error ; Stream = user_output ),
    (   once(source_file(Path)) -> file_base_name(Path, Program) ; Program = ronri ),
    described(Module, opt_help, help(usage), ' [options]', Usage),
    format(Stream, 'Usage: ~w~w~n~nOptions:~n', [Program, Usage]),
    findall(Name, Module:opt_type(_, Name, _), Declared),
    list_to_set(Declared, Names),
    forall(member(Name, Names), print_option(Stream, Module, Name)).

print_option(Stream, Module, Name) :-
    findall(Text, ( Module:opt_type(Flag, Name, _), flag_text(Flag, Text) ), Texts),
    atomic_list_concat(Texts, ', ', Flags),
    once(Module:opt_type(_, Name, Type)),
    (   switch(Type, _) -> Value = '' ; described(Module, opt_meta, Name, 'VALUE', Value) ),
    described(Module, opt_help, Name, '', Help),
    format(Stream, '  ~w ~w ~t~30|~w~n', [Flags, Value, Help]).

described(Module, Predicate, Key, Default, Text) :-
    Goal =.. [Predicate, Key, Found],
    (   defines(Module, Goal), call(Module:Goal) -> atom_string(Text, Found) ; Text = Default ).
