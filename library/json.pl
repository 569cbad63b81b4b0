% JSON as terms: an object is json([Key=Value, ...]), an array is a list, a string is an atom, and the
% constants are @(null), @(true) and @(false).

:- module(json, [
    json_read/2, json_read/3, json_read_file/2, json_read_file/3,
    json_write/2, json_write/3, atom_json_term/3, is_json_term/1, is_json_term/2,
    json_read_dict/2, json_read_dict/3, json_write_dict/2, json_write_dict/3, atom_json_dict/3
]).

%! json_read(+Stream, -Term)
%  Term is the next JSON value on Stream.
json_read(Stream, Term) :-
    json_read(Stream, Term, []).

%! json_read(+Stream, -Term, +Options)
%  Term is the next JSON value on Stream. Options: string(atom, string, codes or chars), null(T),
%  true(T), false(T), and end_of_file(T) for the term to give when no value is left.
json_read(Stream, Term, Options) :-
    (   option(end_of_file(End), Options), End \== error
    ->  (   read_value(Stream, optional, Options, Value) -> Term = Value ; Term = End )
    ;   read_value(Stream, next, Options, Term)
    ).

%! json_read_file(+File, -Term)
%  Term is the one JSON value in File.
json_read_file(File, Term) :-
    json_read_file(File, Term, []).

%! json_read_file(+File, -Term, +Options)
%  Term is the one JSON value in File. Options: those of json_read/3 and open/4.
json_read_file(File, Term, Options) :-
    '$with_input_file'(File, Options, Stream, read_value(Stream, whole, Options, Term)).

read_value(Stream, Extent, Options, Term) :-
    option(string(Strings), Options, atom),
    constants(Options, constants(Null, True, False)),
    '$json_read'(Stream, Strings, [Null, True, False], Extent, Term).

constants(Options, constants(Null, True, False)) :-
    option(null(Null), Options, @(null)),
    option(true(True), Options, @(true)),
    option(false(False), Options, @(false)).

%! atom_json_term(?Text, ?Term, +Options)
%  Text is the JSON for Term. It is made as(atom), as(string), as(codes) or as(chars).
atom_json_term(Text, Term, Options) :-
    nonvar(Text),
    !,
    % No JSON text is empty, so [] is the atom and not a list of no characters.
    (   Text == [] -> atom_codes(Text, Source) ; Source = Text ),
    setup_call_cleanup(open_string(Source, Stream), read_value(Stream, whole, Options, Term), close(Stream)).
atom_json_term(Text, Term, Options) :-
    option(as(Form), Options, atom),
    Sink =.. [Form, Text],
    with_output_to(Sink, ( current_output(Stream), json_write(Stream, Term, Options) )).

%! is_json_term(@Term)
%  Term can be written as JSON.
is_json_term(Term) :-
    is_json_term(Term, []).

%! is_json_term(@Term, +Options)
%  Term can be written as JSON with the constants in Options.
is_json_term(Term, Options) :-
    constants(Options, Constants),
    acyclic_term(Term),
    valid(Constants, Term).

valid(Constants, Term) :-
    shape(Term, Constants, Shape),
    (   Shape = members(_, _, Members)
    ->  forall(member(Member, Members), ( member_value(Member, Value), valid(Constants, Value) ))
    ;   true
    ).

% shape(+Term, +Constants, -Shape): Shape is word(Atomic), string(Text) or members(Open, Close, List),
% where a member is item(Value) or pair(Key, Value). Fails if Term is not JSON at its top.
shape(Term, constants(Null, True, False), Shape) :-
    nonvar(Term),
    (   Term == Null -> Shape = word(null)
    ;   Term == True -> Shape = word(true)
    ;   Term == False -> Shape = word(false)
    ;   integer(Term) -> Shape = word(Term)
    ;   number(Term) -> Float is float(Term), abs(Float) =< 1.7976931348623157e308, Shape = word(Float)
    ;   is_list(Term) -> maplist(item, Term, Items), Shape = members('[', ']', Items)
    ;   atomic(Term) -> Shape = string(Term)
    ;   ( is_dict(Term) -> dict_pairs(Term, _, Fields) ; Term = json(Fields), is_list(Fields) ),
        maplist(pair, Fields, Pairs), Shape = members('{', '}', Pairs)
    ).

item(Value, item(Value)).

pair(Field, pair(Key, Value)) :-
    compound(Field),
    (   Field = (Key=Value) -> true ; Field = Key-Value -> true ; Field =.. [Key, Value] ),
    atomic(Key).

member_value(item(Value), Value).
member_value(pair(_, Value), Value).

%! json_write(+Stream, +Term)
%  Writes Term as JSON, on several lines where it is wider than 72 columns.
json_write(Stream, Term) :-
    json_write(Stream, Term, []).

%! json_write(+Stream, +Term, +Options)
%  Writes Term as JSON. Options: width(Columns), where 0 means one line without spaces, step(Indent),
%  null(T), true(T) and false(T).
json_write(Stream, Term, Options) :-
    must_be(acyclic, Term),
    constants(Options, Constants),
    option(width(Width), Options, 72),
    option(step(Step), Options, 2),
    (   Width =:= 0 -> Layout = tight ; Layout = indented(0, Step, Width) ),
    write_value(Term, Layout, Constants, Stream).

% Layout is tight, spaced (both on one line) or indented(Indent, Step, Width).
write_value(Term, Layout, Constants, Stream) :-
    (   shape(Term, Constants, Shape)
    ->  write_shape(Shape, Layout, Constants, Stream)
    ;   var(Term)
    ->  instantiation_error(Term)
    ;   type_error(json_term, Term)
    ).

write_shape(word(Word), _, _, Stream) :-
    write(Stream, Word).
write_shape(string(Text), _, _, Stream) :-
    '$json_write_string'(Stream, Text).
write_shape(members(Open, Close, Members), Layout, Constants, Stream) :-
    put_char(Stream, Open),
    (   Members == []
    ->  true
    ;   inner_layout(Layout, Members, Constants, Stream, Inner),
        break_line(Inner, Stream),
        write_members(Members, Inner, Constants, Stream),
        (   Inner == spaced -> true ; break_line(Layout, Stream) )
    ),
    put_char(Stream, Close).

inner_layout(indented(Indent, Step, Width), Members, Constants, Stream, Inner) :-
    !,
    line_position(Stream, Column),
    Room is Width-Column,
    (   foldl(fit_member(Constants), Members, Room, _)
    ->  Inner = spaced
    ;   Deeper is Indent+Step,
        Inner = indented(Deeper, Step, Width)
    ).
inner_layout(Layout, _, _, _, Layout).

% Takes a member's width from the room that is left, and fails as soon as there is none.
fit_member(Constants, Member, Room0, Room) :-
    (   Member = pair(Key, _) -> string_length(Key, Length), Room1 is Room0-Length-6 ; Room1 is Room0-2 ),
    Room1 >= 0,
    member_value(Member, Value),
    shape(Value, Constants, Shape),
    fit_shape(Shape, Constants, Room1, Room),
    Room >= 0.

fit_shape(word(Word), _, Room0, Room) :-
    string_length(Word, Length),
    Room is Room0-Length.
fit_shape(string(Text), _, Room0, Room) :-
    string_length(Text, Length),
    Room is Room0-Length-2.
fit_shape(members(_, _, Members), Constants, Room0, Room) :-
    foldl(fit_member(Constants), Members, Room0, Room).

write_members([Member|Members], Layout, Constants, Stream) :-
    (   Member = pair(Key, _)
    ->  '$json_write_string'(Stream, Key),
        (   Layout == tight -> write(Stream, :) ; write(Stream, ': ') )
    ;   true
    ),
    member_value(Member, Value),
    write_value(Value, Layout, Constants, Stream),
    (   Members == []
    ->  true
    ;   (   Layout == spaced -> write(Stream, ', ') ; write(Stream, ',') ),
        break_line(Layout, Stream),
        write_members(Members, Layout, Constants, Stream)
    ).

break_line(Layout, Stream) :-
    (   Layout = indented(Indent, _, _) -> nl(Stream), tab(Stream, Indent) ; true ).

%! json_read_dict(+Stream, -Term)
%! json_read_dict(+Stream, -Term, +Options)
%  As json_read/3, but an object is a dict, a string is a string, and the constants are the atoms null,
%  true and false. Options: also value_string_as(string or atom), tag(Key) for a field that holds the tag,
%  and default_tag(Tag).
json_read_dict(Stream, Term) :- json_read_dict(Stream, Term, []).

json_read_dict(Stream, Term, Options) :-
    with_dict_defaults(Options, All),
    json_read(Stream, Read, All),
    with_dicts(Options, Read, Term).

with_dict_defaults(Options, All) :-
    option(value_string_as(Strings), Options, string),
    append(Options, [string(Strings), null(null), true(true), false(false)], All).

with_dicts(Options, Read, Term) :-
    (   Read = json(Fields)
    ->  maplist(field_with_dicts(Options), Fields, All),
        (   option(tag(Key), Options), selectchk(Key-Text, All, Pairs), ( string(Text) ; atom(Text) )
        ->  atom_string(Tag, Text)
        ;   option(default_tag(Tag), Options, _), Pairs = All
        ),
        dict_create(Term, Tag, Pairs)
    ;   is_list(Read)
    ->  maplist(with_dicts(Options), Read, Term)
    ;   Term = Read
    ).

field_with_dicts(Options, Key=Read, Key-Value) :- with_dicts(Options, Read, Value).

%! json_write_dict(+Stream, +Term)
%! json_write_dict(+Stream, +Term, +Options)
%  As json_write/3, with the constants of json_read_dict/3.
json_write_dict(Stream, Term) :- json_write_dict(Stream, Term, []).

json_write_dict(Stream, Term, Options) :-
    with_dict_defaults(Options, All),
    json_write(Stream, Term, All).

%! atom_json_dict(?Text, ?Term, +Options)
%  As atom_json_term/3, with the terms of json_read_dict/3.
atom_json_dict(Text, Term, Options) :-
    with_dict_defaults(Options, All),
    (   var(Text) -> atom_json_term(Text, Term, All)
    ;   atom_json_term(Text, Read, All), with_dicts(Options, Read, Term)
    ).
