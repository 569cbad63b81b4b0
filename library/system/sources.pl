% The loaded files: finding them through aliases, asking about them, and loading them again.

:- module('$sources', [
    '$find_aliased_source'/2, '$built_in_library'/1, exists_source/1, exists_source/2, source_file/1,
    source_file/2, source_file_property/2, source_location/2, unload_file/1, make/0
]).

:- meta_predicate(source_file(:, ?)).

'$find_aliased_source'(Spec, File) :-
    alias_path(Spec, 0, Path),
    '$find_source'(Path, File), !.

% The depth bound ends a search through aliases that are defined by each other.
alias_path(Spec, Depth, Path/Name) :-
    compound(Spec), Spec =.. [Alias, Name], Depth < 16,
    (   user:file_search_path(Alias, Directory)
    ;   Alias == library, user:library_directory(Directory)
    ),
    (   compound(Directory), functor(Directory, _, 1)
    ->  Deeper is Depth + 1, alias_path(Directory, Deeper, Path)
    ;   Path = Directory
    ).

% Libraries of other systems whose predicates need no loading here.
'$built_in_library'(Name) :-
    memberchk(Name, [
        apply_macros, backcomp, between, check, codesio, crypto, dcgs, dialect, format, help, iso_ext, make,
        md5, operators, pio, prolog_stack, sha, statistics, system, time
    ]).

%!  exists_source(+Spec)
%!  exists_source(+Spec, -File)
%   Spec, such as `library(lists)`, names a file that can be loaded.
exists_source(Spec) :-
    (   exists_source(Spec, _) -> true ; Spec = library(Name), '$built_in_library'(Name) ).

exists_source(Spec, File) :- '$source_path'(Spec, File).

%!  source_file(?File)
%   File is the absolute name of a loaded file of the program.
source_file(File) :-
    system:'$source'(File, _, _, _),
    \+ '$is_library'(File).

%!  source_file(:Head, ?File)
%   File defines the predicate that Head names.
source_file(Head, File) :-
    predicate_property(Head, file(File)),
    \+ '$is_library'(File).

%!  source_file_property(?File, ?Property)
%   Property is modified(Time), module(Module) or includes(File, Time), for a loaded file.
source_file_property(File, Property) :-
    system:'$source'(File, Time, _, _),
    (   Property = modified(Time)
    ;   Property = module(Module), '$file_module'(File, Module)
    ;   Property = includes(Included, Modified), system:'$included'(File, Included, Modified)
    ).

%!  source_location(-File, -Line)
%   The term being loaded starts at this line of File.
source_location(File, Line) :- '$term_place'(clause(File, Line, _)).

%!  unload_file(+Spec)
%   Removes the clauses that a file defined.
unload_file(Spec) :-
    (   ( atom(Spec), source_file(Spec) -> File = Spec ; '$source_path'(Spec, File) ),
        \+ '$is_library'(File),
        retract(system:'$source'(File, _, _, _))
    ->  '$forget'(File)
    ;   true
    ).

%!  make
%   Loads again each file that has changed, or that includes one that has.
make :-
    findall(File, changed(File), Files),
    forall(member(File, Files), reload(File)).

changed(File) :-
    source_file(File),
    system:'$source'(File, Time, _, Options),
    \+ memberchk(stream(_), Options),
    exists_file(File),
    once((   \+ '$source_time'(File, Time)
         ;   system:'$included'(File, Included, Modified), \+ '$source_time'(Included, Modified)
         )).

reload(File) :-
    system:'$source'(File, _, Module, Options0), !,
    exclude(is_condition, Options0, Options),
    '$load_file'(File, Module, Options),
    print_message(informational, reloaded(File)).
reload(_).

is_condition(if(_)).
