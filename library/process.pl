% Child processes. process_create/3, process_wait/2,3, process_kill/1,2 and process_id/1 are built in.

:- module(process, [process_which/2]).

%! process_which(+Program, -File)
%  File is what process_create/3 would run for Program, a name or path(Name).
process_which(Program, File) :-
    catch('$executable'(Program, File), error(existence_error(_, _), _), fail),
    exists_file(File).
