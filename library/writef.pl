% Formatted output in the Edinburgh style.

:- module(writef, [swritef/2, swritef/3, writef/1, writef/2]).

%! writef(+Format)
%! writef(+Format, +Arguments)
%  Writes Format, in which %w, %d, %p, %s, %n, %r and the padded %Nl, %Nr and %Nc take Arguments.
writef(Format) :-
    writef(Format, []).

writef(Format, Arguments) :-
    text_to_string(Format, String),
    string_chars(String, Characters),
    write_format(Characters, Arguments).

%! swritef(-String, +Format)
%! swritef(-String, +Format, +Arguments)
%  String is what writef/2 would write.
swritef(String, Format) :-
    swritef(String, Format, []).

swritef(String, Format, Arguments) :-
    with_output_to(string(String), writef(Format, Arguments)).

% What is neither a directive nor an escape, or lacks its argument, is written as it stands.
write_format([], _).
write_format([Character|Characters], Arguments) :-
    (   Character == '%', directive(Action, Arguments, Remaining, Characters, Rest)
    ->  call(Action),
        write_format(Rest, Remaining)
    ;   Character == (\), escape(Escaped, Characters, Rest)
    ->  put_char(Escaped),
        write_format(Rest, Arguments)
    ;   put_char(Character),
        write_format(Characters, Arguments)
    ).

directive(write(Term), [Term|More], More, [w|Rest], Rest).
directive(writeq(Term), [Term|More], More, [d|Rest], Rest).
directive(print(Term), [Term|More], More, [p|Rest], Rest).
directive(format('~s', [Text]), [Text|More], More, [s|Rest], Rest).
directive(format('~c', [Code]), [Code|More], More, [n|Rest], Rest).
directive(forall(between(1, Count, _), write(Term)), [Term,Count|More], More, [r|Rest], Rest).
directive(flush_output, More, More, [f|Rest], Rest).
directive(write_padded(Term, Width, Side), [Term|More], More, Characters, Rest) :-
    decimal(Width, Characters, [Side|Rest]),
    padding(Side, 0, _).

escape('\n', [n|Rest], Rest).
escape('\n', [l|Rest], Rest).
escape('\r', [r|Rest], Rest).
escape('\t', [t|Rest], Rest).
escape('%', ['%'|Rest], Rest).
escape(\, [\|Rest], Rest).
escape(Character, Characters, Rest) :-
    decimal(Code, Characters, Rest),
    char_code(Character, Code).

decimal(Value, Characters, Rest) :-
    digits(Characters, [Digit|Digits], Rest),
    number_chars(Value, [Digit|Digits]).

digits(Characters, Digits, Rest) :-
    (   Characters = [Digit|More], Digit @>= '0', Digit @=< '9'
    ->  Digits = [Digit|Others],
        digits(More, Others, Rest)
    ;   Digits = [],
        Rest = Characters
    ).

write_padded(Term, Width, Side) :-
    format(atom(Text), '~w', [Term]),
    atom_length(Text, Length),
    Spare is max(0, Width - Length),
    padding(Side, Spare, Before),
    tab(Before),
    write(Text),
    tab(Spare - Before).

% How many of the spare columns come before the text.
padding(l, _, 0).
padding(r, Spare, Spare).
padding(c, Spare, Before) :- Before is (Spare + 1) // 2.
