% Reading a whole stream or file. The predicates that read a line are built in.

:- module(readutil, [
    read_stream_to_codes/2, read_stream_to_codes/3,
    read_file_to_codes/3, read_file_to_string/3, read_file_to_terms/3,
    '$with_input_file'/4
]).

:- meta_predicate('$with_input_file'(+, +, -, 0)).
:- meta_predicate(read_file_to_terms(+, -, :)).

%! read_stream_to_codes(+Stream, -Codes)
%  Codes is the rest of Stream.
read_stream_to_codes(Stream, Codes) :-
    read_stream_to_codes(Stream, Codes, []).

%! read_stream_to_codes(+Stream, -Codes, ?Tail)
%  Codes is the rest of Stream, followed by Tail.
read_stream_to_codes(Stream, Codes, Tail) :-
    read_pending_codes(Stream, Block, Rest),
    (   Block == []
    ->  Codes = Tail
    ;   Codes = Block,
        read_stream_to_codes(Stream, Rest, Tail)
    ).

%! read_file_to_codes(+File, -Codes, +Options)
%  Codes is the text of File. Options: tail(Tail), and those of open/4 and absolute_file_name/3.
read_file_to_codes(File, Codes, Options) :-
    option(tail(Tail), Options, []),
    '$with_input_file'(File, Options, Stream, read_stream_to_codes(Stream, Codes, Tail)).

%! read_file_to_string(+File, -String, +Options)
%  String is the text of File. Options: those of open/4 and absolute_file_name/3.
read_file_to_string(File, String, Options) :-
    '$with_input_file'(File, Options, Stream, read_string(Stream, _, String)).

%! read_file_to_terms(+File, -Terms, :Options)
%  Terms are the terms in File, read with the caller's operators. Options: tail(Tail),
%  double_quotes(Form), module(Module), and those of open/4 and absolute_file_name/3.
read_file_to_terms(File, Terms, Caller:Options) :-
    option(tail(Tail), Options, []),
    option(module(Module), Options, Caller),
    findall(double_quotes(Form), option(double_quotes(Form), Options), Syntax),
    '$with_input_file'(File, Options, Stream, read_terms(Stream, [module(Module)|Syntax], Terms, Tail)).

read_terms(Stream, Syntax, Terms, Tail) :-
    read_term(Stream, Term, Syntax),
    (   Term == end_of_file
    ->  Terms = Tail
    ;   Terms = [Term|Rest],
        read_terms(Stream, Syntax, Rest, Tail)
    ).

% Calls Goal while Stream reads File. Of Options, only those that find or open a file count.
'$with_input_file'(File, Options, Stream, Goal) :-
    must_be(list, Options),
    (   ( functor(File, _, 0) ; is_list(File) ), \+ option(extensions(_), Options)
    ->  Path = File
    ;   absolute_file_name(File, Path, [access(read)|Options])
    ),
    include(open_option, Options, OpenOptions),
    setup_call_cleanup(open(Path, read, Stream, OpenOptions), naming_file(Stream, Goal), close(Stream)).

% The stream is closed by the time anyone sees a syntax error, so the error names the file.
naming_file(Stream, Goal) :-
    catch(Goal, error(syntax_error(Message), Place), rethrow_in_file(Stream, Message, Place)).

rethrow_in_file(Stream, Message, Place) :-
    (   nonvar(Place),
        Place = stream(Stream, Line, Column, Count),
        stream_property(Stream, file_name(File))
    ->  throw(error(syntax_error(Message), file(File, Line, Column, Count)))
    ;   throw(error(syntax_error(Message), Place))
    ).

open_option(bom(_)).
open_option(encoding(_)).
open_option(newline(_)).
open_option(type(_)).
