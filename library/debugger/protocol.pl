% The messages of the Debug Adapter Protocol. An object is a list of `Key = Value`, as inside json/1.

:- module('$debug_protocol', []).

:- export((open_connection/0, receive/2, respond/2, refuse/2, send_event/2, argument/3, argument/4)).

% The program reads nothing, and what it prints goes to the editor's console.
open_connection :-
    '$dap_open',
    open('/dev/null', read, Input, [eof_action(eof_code)]),
    set_stream(Input, alias(user_input)),
    set_input(Input),
    forall(member(Device-Alias, ['/dev/stdout'-user_output, '/dev/stderr'-user_error]),
           (   open(Device, append, Stream, [encoding(utf8)]),
               set_stream(Stream, buffer(line)),
               set_stream(Stream, alias(Alias))
           )),
    set_output(user_output).

% receive(+Wait, -Request): Request is request(Number, Command, Arguments), or `end_of_file`.
receive(Wait, Request) :-
    '$dap_receive'(Wait, Text),
    (   Text == end_of_file -> Request = Text
    ;   atom_json_term(Text, json(Fields), []),
        memberchk(seq = Number, Fields),
        memberchk(command = Command, Fields),
        (   memberchk(arguments = json(Arguments), Fields) -> true ; Arguments = [] ),
        Request = request(Number, Command, Arguments)
    ).

% argument(+Arguments, +Key, -Value) raises an error if it is missing.
argument(Arguments, Key, Value) :-
    argument(Arguments, Key, Found, _),
    (   var(Found) -> existence_error(argument, Key) ; Value = Found ).

argument(Arguments, Key, Value, Default) :-
    (   memberchk(Key = Found, Arguments), Found \== @(null) -> Value = Found ; Value = Default ).

respond(request(Number, Command, _), Body) :-
    send([type = response, request_seq = Number, command = Command, success = @(true), body = json(Body)]).

refuse(request(Number, Command, _), Message) :-
    Error = json([id = 1, format = '{reason}', variables = json([reason = Message])]),
    send([ type = response, request_seq = Number, command = Command, success = @(false), message = Message,
           body = json([error = Error])
         ]).

send_event(Event, Body) :- send([type = event, event = Event, body = json(Body)]).

send(Fields) :-
    forall(member(Stream, [user_output, user_error]), catch(flush_output(Stream), error(_, _), true)),
    atom_json_term(Text, json(Fields), [as(string), width(0)]),
    '$dap_send'(Text).
