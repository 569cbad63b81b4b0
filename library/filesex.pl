% Finding files by search path, extension and type, and walking directories.

:- module(filesex, [absolute_file_name/3, directory_member/3, ensure_directory/1]).

%! absolute_file_name(+Spec, -Path, +Options)
%  Path is the first file that Spec can stand for and that meets Options. Spec is a name,
%  Directory/Name, or Alias(Name) for an alias in user:file_search_path/2. Options:
%  extensions(List), file_type(Type), access(Mode), relative_to(FileOrDirectory), expand(Bool),
%  solutions(first or all) and file_errors(error or fail).
absolute_file_name(Spec, Options, Path) :-
    is_list(Options),
    \+ is_list(Path),
    !,
    absolute_file_name(Spec, Path, Options).
absolute_file_name(Spec, Path, Options) :-
    must_be(ground, Spec),
    must_be(acyclic, Spec),
    must_be(list, Options),
    (   option(solutions(all), Options)
    ->  findall(Found, suitable_file(Spec, Options, Found), All),
        list_to_set(All, Paths)
    ;   findall(Found, once(suitable_file(Spec, Options, Found)), Paths)
    ),
    (   Paths == []
    ->  \+ option(file_errors(fail), Options),
        throw(error(existence_error(source_sink, Spec), context(absolute_file_name/3, _)))
    ;   member(Path, Paths)
    ).

suitable_file(Spec, Options, Path) :-
    option(file_type(Type), Options, txt),
    extensions(Type, Options, Extensions),
    spec_name(Spec, [], Pattern),
    (   option(expand(true), Options)
    ->  expand_file_name(Pattern, Names),
        member(Name, Names)
    ;   Name = Pattern
    ),
    anchored(Name, Options, Base),
    member(Extension, Extensions),
    file_name_extension(Base, Extension, Path),
    has_type(Type, Options, Path),
    forall(member(access(Mode), Options), access_file(Path, Mode)).

extensions(Type, Options, Extensions) :-
    (   option(extensions(Given), Options)
    ->  append(Given, [''], Extensions)
    ;   memberchk(Type, [prolog, source])
    ->  Extensions = [pl, prolog, '']
    ;   Extensions = ['']
    ).

has_type(directory, _, Path) :-
    !,
    exists_directory(Path).
has_type(_, Options, Path) :-
    (   option(access(Mode), Options), Mode \== none
    ->  \+ exists_directory(Path)
    ;   true
    ).

% spec_name(+Spec, +Expanding, -Name): an alias is not expanded again inside itself.
spec_name(Spec, Expanding, Name) :-
    compound(Spec),
    Spec =.. [Alias, Segments],
    !,
    \+ memberchk(Alias, Expanding),
    segments_name(Segments, Rest),
    user:file_search_path(Alias, Place),
    spec_name(Place, [Alias|Expanding], Directory),
    directory_file_path(Directory, Rest, Name).
spec_name(Segments, _, Name) :-
    segments_name(Segments, Name).

segments_name(Directory/Last, Name) :-
    !,
    segments_name(Directory, Front),
    atomic_list_concat([Front, Last], /, Name).
segments_name(Text, Name) :-
    atom_string(Name, Text).

anchored(Name, Options, Path) :-
    (   \+ is_absolute_file_name(Name),
        anchor(Options, Directory)
    ->  directory_file_path(Directory, Name, Full)
    ;   Full = Name
    ),
    absolute_file_name(Full, Path).

anchor(Options, Directory) :-
    (   option(relative_to(Place), Options)
    ->  (   exists_directory(Place) -> Directory = Place ; file_directory_name(Place, Directory) )
    ;   prolog_load_context(directory, Directory)
    ).

%! directory_member(+Directory, -Member, +Options)
%  Member is the name of something in Directory, with Directory in front. Options:
%  recursive(Bool), extensions(List) and hidden(Bool).
directory_member(Directory, Member, Options) :-
    directory_member(Directory, [], Options, Member).

directory_member(Directory, Above, Options, Member) :-
    \+ ( member(Outer, Above), same_file(Outer, Directory) ),
    directory_files(Directory, Entries),
    member(Entry, Entries),
    \+ memberchk(Entry, ['.', '..']),
    \+ ( option(hidden(false), Options), sub_atom(Entry, 0, _, _, '.') ),
    directory_file_path(Directory, Entry, Path),
    (   has_extension(Path, Options),
        Member = Path
    ;   option(recursive(true), Options),
        exists_directory(Path),
        directory_member(Path, [Directory|Above], Options, Member)
    ).

has_extension(Path, Options) :-
    (   option(extensions(Extensions), Options)
    ->  file_name_extension(_, Extension, Path),
        memberchk(Extension, Extensions)
    ;   true
    ).

%! ensure_directory(+Directory)
%  Makes Directory unless it exists.
ensure_directory(Directory) :-
    (   exists_directory(Directory) -> true ; make_directory(Directory) ).
