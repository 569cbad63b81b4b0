% Places N queens on a board so that none attacks another.
%
%     ronri examples/queens.pl
%     ronri examples/queens.pl -- 20

:- initialization(main, main).

main :-
    current_prolog_flag(argv, Arguments),
    (   last(Arguments, Argument), atom_number(Argument, Size) -> true ; Size = 8 ),
    (   queens(Size, Columns)
    ->  forall(member(Column, Columns), print_row(Size, Column))
    ;   format("There is no solution for ~d queens.~n", [Size])
    ).

queens(Size, Columns) :-
    numlist(1, Size, Free),
    place(Free, [], Columns).

place([], Columns, Columns).
place(Free, Placed, Columns) :-
    select(Column, Free, Rest),
    safe(Placed, Column, 1),
    place(Rest, [Column|Placed], Columns).

safe([], _, _).
safe([Other|Placed], Column, Distance) :-
    abs(Column-Other) =\= Distance,
    Further is Distance+1,
    safe(Placed, Column, Further).

print_row(Size, Queen) :-
    findall(Square, ( between(1, Size, Column), square(Column, Queen, Square) ), Squares),
    atomic_list_concat(Squares, ' ', Row),
    writeln(Row).

square(Column, Queen, Square) :-
    (   Column =:= Queen -> Square = 'Q' ; Square = '.' ).
