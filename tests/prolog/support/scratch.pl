% Temporary files for tests. They are deleted at halt.

:- module(scratch, [
    text_file/2, text_file/3, bytes_file/2, file_text/2, file_bytes/2,
    reading/4, writing/4, rest_text/2, in_directory/2
]).

:- meta_predicate(reading(+, +, -, 0)).
:- meta_predicate(writing(-, +, -, 0)).
:- meta_predicate(in_directory(-, 0)).

text_file(Text, File) :-
    text_file(Text, [], File).

text_file(Text, Options, File) :-
    writing(File, Options, Stream, write(Stream, Text)).

bytes_file(Bytes, File) :-
    writing(File, [type(binary)], Stream, maplist(put_byte(Stream), Bytes)).

file_text(File, Text) :-
    reading(File, [], Stream, rest_text(Stream, Text)).

file_bytes(File, Bytes) :-
    read_file_to_codes(File, Bytes, [type(binary)]).

rest_text(Stream, Text) :-
    read_string(Stream, _, String),
    atom_string(Text, String).

reading(File, Options, Stream, Goal) :-
    setup_call_cleanup(open(File, read, Stream, Options), once(Goal), close(Stream)).

writing(File, Options, Stream, Goal) :-
    tmp_file(test, File),
    setup_call_cleanup(open(File, write, Stream, Options), once(Goal), close(Stream)).

% Runs Goal with a new, empty working directory.
in_directory(Directory, Goal) :-
    tmp_file(test, Directory),
    setup_call_cleanup(
        ( make_directory(Directory), working_directory(Old, Directory) ),
        once(Goal),
        ( working_directory(_, Old), delete_directory_and_contents(Directory) )).
