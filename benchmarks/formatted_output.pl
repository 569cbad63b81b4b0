% Output: a table in columns, with grouped digits, decimals and quoted terms.

top :-
    with_output_to(atom(Text), forall(between(1, 300, N), row(N))),
    atom_length(Text, Length),
    Length == 25476.

row(N) :-
    Cube is N*N*N, Share is N/7.0,
    format('~a~t~10|~t~d~6+~t~D~14+~t~3f~10+  ~q~n', [item, N, Cube, Share, f('A b', [N, x], 1+2*N)]),
    write(entry(N, [a, b, c])), nl.
