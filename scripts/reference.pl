% Prints the predicate reference, from the entries that help/1 shows:
%   cargo run -- scripts/reference.pl > docs/reference.md

:- initialization(reference, main).

reference :-
    '$manual'(Entries),
    map_list_to_pairs(section_of, Entries, Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Sections),
    forall(introduction(Line), writeln(Line)),
    pairs_keys(Sections, Titles),
    maplist(link, Titles, Links),
    atomic_list_concat(Links, ',\n', Contents),
    format('~w.~n', [Contents]),
    maplist(write_section, Sections).

introduction('# Predicate reference\n').
introduction('`scripts/reference.pl` writes this page from the declarations, which `help/1` shows too. None of these predicates').
introduction('needs an import. An argument marked `+` is an input, `-` an output, `?` either, `@` is left as it is, and `:` is').
introduction('taken in the caller''s module. An unmarked one may be any of these. `//` ends a grammar rule. The evaluable').
introduction('functions are under [arithmetic](arithmetic.md#functions).\n').

% The sections sort with the built-ins first. The parts of a library count as that library.
section_of(entry(_, Origin, _, _), Title) :-
    (   atom_concat('library(', Closed, Origin)
    ->  atom_concat(Name, ')', Closed),
        (   atomic_list_concat([Whole, _], /, Name), exists_source(library(Whole)) -> Title = Whole
        ;   Title = Name
        )
    ;   Title = 'Built in'
    ).

link(Title, Link) :-
    downcase_atom(Title, Lower),
    replace([' ' - (-), (/) - ''], Lower, Anchor),
    format(atom(Link), '[~w](#~w)', [Title, Anchor]).

write_section(Title-Entries) :-
    format('~n## ~w~n~n| Predicate | Meaning |~n|---|---|~n', [Title]),
    maplist(row, Entries, Rows),
    group_pairs_by_key(Rows, Merged),
    maplist(write_row, Merged).

row(entry(_, _, Templates, Lines), Meaning-Codes) :-
    maplist([Template, Code]>>format(atom(Code), '`~w`', [Template]), Templates, Codes),
    atomic_list_concat(Lines, ' ', Text),
    atomic_list_concat(Pieces, '`', Text),
    escape_prose(Pieces, Escaped),
    atomic_list_concat(Escaped, '`', Meaning).

% Prose and code take turns. Markdown would act on these characters in prose.
escape_prose([Prose|Pieces], [Escaped|Rest]) :-
    replace([(\) - '\\\\', (*) - '\\*', (<) - '\\<', (~) - '\\~', ($) - '\\$'], Prose, Escaped),
    (   Pieces = [Code|Later] -> Rest = [Code|Others], escape_prose(Later, Others)
    ;   Rest = []
    ).

write_row(Meaning-Groups) :-
    append(Groups, Codes),
    atomic_list_concat(Codes, '<br>', Templates),
    maplist(replace(['|' - '\\|']), [Templates, Meaning], Cells),
    format('| ~w | ~w |~n', Cells).

replace([], Text, Text).
replace([Old-New|Pairs], Text, Replaced) :-
    atomic_list_concat(Parts, Old, Text),
    atomic_list_concat(Parts, New, Changed),
    replace(Pairs, Changed, Replaced).
