% Moving about the file system from the toplevel.

:- module(shell, [cd/0, cd/1, ls/0, ls/1, pwd/0]).

%! cd
%! cd(+Directory)
%  Changes the working directory, by default to the home directory.
cd :- cd('~').
cd(Directory) :- chdir(Directory).

%! pwd
%  Writes the working directory.
pwd :- working_directory(Directory, Directory), writeln(Directory).

%! ls
%! ls(+Directory)
%  Writes the names in a directory, one a line, except those that start with a dot.
ls :- ls('.').
ls(Directory) :-
    directory_files(Directory, Names),
    msort(Names, Sorted),
    forall(( member(Name, Sorted), \+ sub_atom(Name, 0, 1, _, '.') ), writeln(Name)).
