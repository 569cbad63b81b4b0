% Files, directories, the environment, processes and dates.

:- use_module(support/scratch).
:- use_module(library(process)).

touch(File) :-
    open(File, write, Stream),
    close(Stream).

output_of(Program, Arguments, Options, Text) :-
    process_create(path(Program), Arguments, [stdout(pipe(Out))|Options]),
    call_cleanup(rest_text(Out, Text), close(Out)).

:- begin_tests(file_names).

test(parts, [forall(member(Name-Expected, ['/a/b.c'-['/a', 'b.c'], b-['.', b], '/b'-[/, b], 'a//b/'-[a, b], (/)-[/, /]])),
             [Directory, Base] == Expected]) :-
    file_directory_name(Name, Directory),
    file_base_name(Name, Base).

test(extension, Found == ['a.b', c, '', 'x.pl', 'x.pl', x]) :-
    file_name_extension(Base, Extension, 'a.b.c'),
    file_name_extension(_, None, 'a.b/c'),
    file_name_extension(x, pl, Added),
    file_name_extension('x.pl', '.pl', Kept),
    file_name_extension(Stem, pl, 'x.pl'),
    Found = [Base, Extension, None, Added, Kept, Stem].

test(joined, Found == ['a/b', '/b', b]) :-
    directory_file_path('a/', b, Joined),
    directory_file_path(a, '/b', Absolute),
    directory_file_path(a, Rest, 'a/b'),
    Found = [Joined, Absolute, Rest].

test(absolute, Path == Expected) :-
    in_directory(Directory, absolute_file_name('./a/../b//c', Path)),
    directory_file_path(Directory, 'b/c', Expected).

test(search_path, Path == Expected) :-
    in_directory(Directory,
                 ( make_directory_path('a/b'), touch('a/b/c.pl'),
                   assertz(user:file_search_path(scratch_root, Directory)),
                   assertz(user:file_search_path(scratch_a, scratch_root(a))),
                   absolute_file_name(scratch_a(b/c), Path, [file_type(prolog), access(read)]) )),
    directory_file_path(Directory, 'a/b/c.pl', Expected).

test(not_found, error(existence_error(source_sink, '/no/such'))) :-
    \+ absolute_file_name('/no/such', _, [access(read), file_errors(fail)]),
    absolute_file_name('/no/such', _, [access(read)]).

test(wildcards, Found == [['a.pl', 'b.pl'], ['a.pl', 'c.txt'], [missing], []]) :-
    setenv('RONRI_TEST_EXTENSION', pl),
    in_directory(_, ( maplist(touch, ['b.pl', 'a.pl', '.hidden.pl', 'c.txt']),
                      maplist(expand_file_name, ['*.$RONRI_TEST_EXTENSION', '{c,a}.*', missing, 'z*'], Found) )).

:- end_tests(file_names).

:- begin_tests(files).

test(life_of_a_file, [Size == 3, Entries == ['.', '..', c, d], Members == ['d/b']]) :-
    text_file(親, File),
    in_directory(_, ( copy_file(File, a), rename_file(a, b), make_directory(d), copy_file(b, d), delete_file(b),
                      copy_file('d/b', c), size_file(c, Size), directory_files('.', Entries),
                      findall(Member, directory_member(d, Member, [recursive(true)]), Members),
                      exists_file(c), \+ exists_file(d), exists_directory(d), same_file(c, 'd/../c'),
                      access_file(new, write), \+ access_file(new, read), \+ access_file('no/new', write) )).

test(errors, [forall(file_error(Goal, Expected)), Formal == Expected]) :-
    in_directory(_, ( make_directory(d), touch('d/f'), catch(Goal, error(Formal, _), true) )).

file_error(delete_file(x), existence_error(file, x)).
file_error(size_file(x, _), existence_error(file, x)).
file_error(rename_file(x, y), existence_error(file, x)).
file_error(make_directory(d), permission_error(create, directory, d)).
file_error(delete_directory(d), permission_error(delete, directory, d)).
file_error(delete_directory_and_contents(''), existence_error(directory, '')).
file_error(working_directory(_, 'd/f'), existence_error(directory, 'd/f')).
file_error(copy_file('d/f', d), permission_error(copy, file, d)).
file_error(access_file(d, eat), domain_error(io_mode, eat)).
file_error(exists_file(_), instantiation_error).

test(temporary_stream, [Text == x, Extension == txt]) :-
    tmp_file_stream(File, Stream, [extension(txt)]), write(Stream, x), close(Stream),
    time_file(File, Time), float(Time),
    file_text(File, Text),
    file_name_extension(_, Extension, File).

:- end_tests(files).

:- begin_tests(processes).

test(status, Statuses == [0, 3, 137]) :-
    maplist(shell, [true, 'exit 3', 'kill -9 $$'], Statuses),
    \+ shell(false).

test(children_see_the_environment) :-
    setenv('RONRI_TEST', 42), getenv('RONRI_TEST', '42'), shell('test "$RONRI_TEST" = 42'),
    unsetenv('RONRI_TEST'), \+ getenv('RONRI_TEST', _), shell('test -z "$RONRI_TEST"').

test(children_see_the_directory_and_the_output) :-
    in_directory(_, setup_call_cleanup(open(f, write, S), ( write(S, x), shell('test -s f') ), close(S))).

test(arguments_pass_no_shell, Text == '$HOME; `x` *|1|') :-
    output_of(printf, ['%s|', '$HOME; `x` *', 1], [], Text).

test(both_pipes, [Text == 'a\nb\n', Status == exit(0)]) :-
    process_create(path(sort), [], [stdin(pipe(In)), stdout(pipe(Out)), process(Pid)]),
    format(In, 'b~na~n', []), close(In),
    rest_text(Out, Text), close(Out),
    process_wait(Pid, Status).

test(shared_pipe, Text == 'a\nb\n') :-
    process_create(path(sh), ['-c', 'echo a; echo b >&2'], [stdout(pipe(Out)), stderr(pipe(Out))]),
    rest_text(Out, Text), close(Out).

test(own_environment, Text == 'A=1\n') :-
    output_of(env, [], [env(['A'=1])], Text).

test(kill, Statuses == [timeout, killed(15)]) :-
    process_create(path(sleep), [60], [process(Pid)]),
    process_wait(Pid, Early, [timeout(0)]),
    process_kill(Pid),
    process_wait(Pid, Late),
    Statuses = [Early, Late].

test(failure, error(process_error(path(false), exit(1)))) :-
    process_create(path(false), [], []).

test(missing_program, error(existence_error(source_sink, path(no_such_program)))) :-
    \+ process_which(path(no_such_program), _),
    process_create(path(no_such_program), [], []).

test(closed_pipe, Formal == io_error(write, In)) :-
    process_create(path(true), [], [stdin(pipe(In)), process(Pid)]),
    process_wait(Pid, _),
    catch(( write(In, x), close(In) ), error(Formal, _), true).

test(open_pipe, Term == a(1)) :-
    reading(pipe('echo "a(1)."'), [], Stream, read(Stream, Term)).

test(waits_can_be_interrupted, [forall(member(Wait, [sleep, shell, read, write])), throws(time_limit_exceeded)]) :-
    setup_call_cleanup(
        process_create(path(sleep), [60], [stdin(pipe(In)), stdout(pipe(Out)), process(Pid)]),
        call_with_time_limit(0.05, endless(Wait, In, Out)),
        ( process_kill(Pid), process_wait(Pid, _), close(In, [force(true)]), close(Out) )).

endless(sleep, _, _) :- sleep(60).
endless(shell, _, _) :- shell('exec sleep 60').
endless(read, _, Out) :- get_char(Out, _).
endless(write, In, _) :- tab(In, 10000000).

:- end_tests(processes).

:- begin_tests(dates).

test(stamp_to_date, Dates == [date(2001, 9, 9, 1, 46, 40.5, 0, 'UTC', -), date(2001, 9, 9, 10, 46, 40.5, -32400, -, -)]) :-
    maplist(stamp_date_time(1000000000.5), Dates, ['UTC', -32400]).

test(fields_carry, Stamps == [Stamp, Stamp]) :-
    date_time_stamp(date(2024, 3, 1, 0, 0, 0, 0, -, -), Stamp),
    maplist(date_time_stamp, [date(2024, 2, 30, 0, 0, 0, 0, -, -), date(2023, 14, 29, 23, 59, 60, 0, -, -)], Stamps).

test(local_zone, [setup(setenv('TZ', 'JST-9')), cleanup(unsetenv('TZ')), Text == 'Thu 1970-01-01 09:00:01.250 +0900 %']) :-
    format_time(atom(Text), '%a %F %T.%3f %z %%', 1.25).

test(out_of_range, error(representation_error(time))) :-
    stamp_date_time(1.0e300, _, 'UTC').

test(unknown_zone, error(domain_error(timezone, atlantis))) :-
    stamp_date_time(0, _, atlantis).

:- end_tests(dates).
