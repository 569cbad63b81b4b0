% Grammars over files. The list of codes is read a block at a time as the grammar reaches it, and
% blocks that the grammar has left for good are collected.

:- module(pure_input, [
    phrase_from_file/2, phrase_from_file/3, phrase_from_stream/2, stream_to_lazy_list/2,
    lazy_list_character_count//1, lazy_list_location//1, syntax_error//1
]).

:- meta_predicate(phrase_from_file(//, +)).
:- meta_predicate(phrase_from_file(//, +, +)).
:- meta_predicate(phrase_from_stream(//, +)).

%! phrase_from_file(:Grammar, +File)
%  The codes of File are a phrase of Grammar.
phrase_from_file(Grammar, File) :-
    phrase_from_file(Grammar, File, []).

%! phrase_from_file(:Grammar, +File, +Options)
%  The codes of File, opened with Options, are a phrase of Grammar.
phrase_from_file(Grammar, File, Options) :-
    '$with_input_file'(File, Options, Stream, phrase_from_stream(Grammar, Stream)).

%! phrase_from_stream(:Grammar, +Stream)
%  The rest of Stream is a phrase of Grammar.
phrase_from_stream(Grammar, Stream) :-
    stream_to_lazy_list(Stream, Codes),
    phrase(Grammar, Codes).

%! stream_to_lazy_list(+Stream, -Codes)
%  Codes is the rest of Stream, which is read when unification needs it.
stream_to_lazy_list(Stream, Codes) :-
    stream_property(Stream, position(Position)),
    unread_block(Slot),
    put_attr(Lazy, pure_input, lazy(Stream, none, Position, Slot)),
    Codes = Lazy.

unread_block(Slot) :-
    functor(Slot, slot, 1).

% The unread end of a list has the attribute lazy(Stream, Previous, Position, Slot). Previous is the
% text of the block before it, with its position. Slot keeps the block once it is read, so that
% backtracking never has to move the stream, which a pipe would not allow.
attr_unify_hook(lazy(Stream, _, Position, Slot), Value) :-
    arg(1, Slot, Known),
    (   var(Known) -> read_block(Stream, Slot) ; true ),
    arg(1, Slot, block(Text, End, Next)),
    (   '$block_codes'(Text, Codes, Tail)
    ->  put_attr(Tail, pure_input, lazy(Stream, Text-Position, End, Next)),
        Value = Codes
    ;   Value = []
    ).

read_block(Stream, Slot) :-
    '$read_block'(Stream, Text),
    stream_property(Stream, position(End)),
    unread_block(Next),
    nb_setarg(1, Slot, block(Text, End, Next)).

attribute_goals(_) --> [].

%! lazy_list_character_count(-Count)//
%  Count characters come before this point. Where the end of the input is already bound, Count is
%  end_of_file-Left, with Left characters to go.
lazy_list_character_count(Count, Here, Here) :-
    ahead(Here, 0, Left, End),
    (   get_attr(End, pure_input, lazy(_, _, Position, _))
    ->  stream_position_data(char_count, Position, Total),
        Count is Total-Left
    ;   Count = end_of_file-Left
    ).

%! lazy_list_location(-Location)//
%  Location is stream(Stream, Line, Column, Count) for this point, or end_of_file-Left as for
%  lazy_list_character_count//1.
lazy_list_location(Location, Here, Here) :-
    ahead(Here, 0, Left, End),
    (   get_attr(End, pure_input, lazy(Stream, Previous, Position, _))
    ->  location(Previous, Position, Here, Left, Line, Column, Count),
        Location = stream(Stream, Line, Column, Count)
    ;   Location = end_of_file-Left
    ).

%! syntax_error(+Message)//
%  Throws a syntax error that names this point.
syntax_error(Message) -->
    lazy_list_location(Location),
    { throw(error(syntax_error(Message), Location)) }.

ahead(List, Count0, Count, End) :-
    (   nonvar(List), List = [_|Rest]
    ->  Count1 is Count0+1,
        ahead(Rest, Count1, Count, End)
    ;   Count = Count0,
        End = List
    ).

% The point is Left characters before Position. Its column is 0 if it is before the last block.
location(Previous, Position, Here, Left, Line, Column, Count) :-
    stream_position_data(char_count, Position, Total),
    Count is Total-Left,
    stream_position_data(line_count, Position, LastLine),
    line_before(Here, LastLine, Line),
    (   Previous = Text-Start,
        sub_string(Text, 0, _, Left, Before)
    ->  column_after(Before, Start, Column)
    ;   Column = 0
    ).

line_before(List, Line0, Line) :-
    (   nonvar(List), List = [Code|Rest]
    ->  (   Code == 0'\n -> Line1 is Line0-1 ; Line1 = Line0 ),
        line_before(Rest, Line1, Line)
    ;   Line = Line0
    ).

column_after(Text, Start, Column) :-
    split_string(Text, '\n', '', Lines),
    last(Lines, Last),
    string_length(Last, Length),
    (   Lines = [_] -> stream_position_data(line_position, Start, First) ; First = 0 ),
    Column is First+Length.
