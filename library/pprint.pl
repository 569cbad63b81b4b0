% Large terms on several lines.

:- module(pprint, [print_term/2]).

%! print_term(+Term, +Options)
%  Writes Term, and gives each argument or element its own line where the whole does not fit. The options
%  are output(Stream), right_margin(Column), write_options(List), fullstop(Bool) and nl(Bool).
print_term(Term, Options) :-
    current_output(Current),
    option(output(Stream), Options, Current),
    option(right_margin(Margin), Options, 72),
    option(write_options(Style), Options, [portray(true), numbervars(true), quoted(true)]),
    (   acyclic_term(Term) -> layout(Term, 1200, pen(Stream, Margin, Style)) ; user:write_term(Stream, Term, Style) ),
    (   option(fullstop(true), Options) -> write(Stream, '.') ; true ),
    (   option(nl(true), Options) -> nl(Stream) ; true ).

layout(Term, Priority, Pen) :-
    Pen = pen(Stream, Margin, Style),
    line_position(Stream, Column),
    Room is Margin - Column,
    (   compound(Term), \+ fits(Term, Room, Style), parts(Term, Open, Parts, Close)
    ->  write(Stream, Open),
        line_position(Stream, Indent),
        lines(Parts, Indent, Pen),
        format(Stream, '~n~*c~w', [Column, 32, Close])
    ;   user:write_term(Stream, Term, [priority(Priority)|Style])
    ).

% A term nested deeper than there is room cannot fit, so only that much of it need be measured.
fits(Term, Room, Style) :-
    Room > 0,
    write_length(Term, _, [max_length(Room), max_depth(Room)|Style]).

parts(Term, Open, Parts, Close) :-
    (   is_list(Term) -> Open = '[ ', Parts = Term, Close = ']'
    ;   Term \= [_|_], Term \= {_}, \+ is_dict(Term),
        Term =.. [Name|Parts],
        \+ user:current_op(_, _, Name),
        format(atom(Open), '~q(', [Name]), Close = ')'
    ).

lines([Part|Parts], Indent, Pen) :-
    layout(Part, 999, Pen),
    (   Parts == [] -> true ; arg(1, Pen, Stream), format(Stream, ',~n~*c', [Indent, 32]), lines(Parts, Indent, Pen) ).
