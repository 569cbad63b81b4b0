% The files that the tools write about a run, such as a flame graph or the page of a trace.

:- module('$reports', ['$check_output_file'/1, '$write_output_file'/2]).

% It is called before the run, so that a long one is not wasted and a slip cannot replace a source file.
'$check_output_file'(File) :-
    absolute_file_name(File, Path),
    (   exists_file(Path), source_file(Source), same_file(Source, Path)
    ->  refuse(File, 'it is a source file of the program')
    ;   exists_directory(Path) -> refuse(File, 'it is a folder')
    ;   access_file(Path, write) -> true
    ;   refuse(File, 'its folder is missing, or it cannot be written')
    ).

refuse(File, Why) :- throw(error(permission_error(write, file, File), context(_, Why))).

'$write_output_file'(File, Text) :-
    setup_call_cleanup(open(File, write, Stream, [encoding(utf8)]), write(Stream, Text), close(Stream)).
