% The rest of DEC-10 Prolog: input and output on the terminal, and switches of the system.

:- module(edinburgh,
          [ 'C'/3, displayq/1, ttyget/1, ttyget0/1, ttynl/0, ttyput/1, ttyskip/1, ttytab/1,
            gc/0, nogc/0
          ]).

%! 'C'(?List, ?Terminal, ?Rest)
%  List is Terminal followed by Rest, as in the grammar rules that older systems translate.
'C'([Terminal|Rest], Terminal, Rest).

%! displayq(@Term)
%  Like display/1, with quotes where they are needed.
displayq(Term) :- write_term(Term, [quoted(true), ignore_ops(true)]).

%! ttyget(-Code)
%  Like get/1, on `user_input`.
ttyget(Code) :- get(user_input, Code).

%! ttyget0(-Code)
%  Like get0/1, on `user_input`.
ttyget0(Code) :- get_code(user_input, Code).

%! ttyskip(+Code)
%  Like skip/1, on `user_input`.
ttyskip(Code) :- skip(user_input, Code).

%! ttynl
%  Like nl/0, on `user_output`.
ttynl :- nl(user_output).

%! ttyput(+Code)
%  Like put/1, on `user_output`.
ttyput(Code) :- put(user_output, Code).

%! ttytab(+Count)
%  Like tab/1, on `user_output`.
ttytab(Count) :- tab(user_output, Count).

%! gc
%! nogc
%  Sets the flag `gc`, which has no effect.
gc :- set_prolog_flag(gc, true).
nogc :- set_prolog_flag(gc, false).
