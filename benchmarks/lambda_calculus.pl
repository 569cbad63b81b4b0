% Symbolic: normalises three to the fifth power in Church numerals, with de Bruijn indices.

top :- numeral(5, Five), numeral(3, Three), normal(app(Five, Three), Result), numeral(243, Result).

numeral(N, lam(lam(Body))) :- applications(N, Body).

applications(0, ref(0)) :- !.
applications(N, app(ref(1), Rest)) :- M is N-1, applications(M, Rest).

normal(Term, Normal) :- head_normal(Term, Head), normal_parts(Head, Normal).

normal_parts(ref(I), ref(I)).
normal_parts(lam(Body), lam(Normal)) :- normal(Body, Normal).
normal_parts(app(F, A), app(G, B)) :- normal_parts(F, G), normal(A, B).

head_normal(ref(I), ref(I)).
head_normal(lam(Body), lam(Body)).
head_normal(app(F, A), Head) :-
    head_normal(F, G),
    (   G = lam(Body) -> substitute(Body, 0, A, Reduct), head_normal(Reduct, Head) ; Head = app(G, A) ).

substitute(ref(I), Depth, Value, Term) :-
    (   I < Depth -> Term = ref(I)
    ;   I > Depth -> J is I-1, Term = ref(J)
    ;   lift(Value, 0, Depth, Term)
    ).
substitute(lam(B), Depth, Value, lam(C)) :- Deeper is Depth+1, substitute(B, Deeper, Value, C).
substitute(app(F, A), Depth, Value, app(G, B)) :-
    substitute(F, Depth, Value, G), substitute(A, Depth, Value, B).

lift(ref(I), Bound, By, ref(J)) :- ( I < Bound -> J = I ; J is I+By ).
lift(lam(B), Bound, By, lam(C)) :- Inner is Bound+1, lift(B, Inner, By, C).
lift(app(F, A), Bound, By, app(G, B)) :- lift(F, Bound, By, G), lift(A, Bound, By, B).
