% library(compatibility).

:- begin_tests(compatibility).

test(call_det, all(X-D == [a-false, b-true])) :- call_det(member(X, [a,b]), D).
test(catch_with_backtrace, B == up) :- catch_with_backtrace(throw(up), B, true).
test(if, all(X == [a,b,none])) :- member(L, [[a,b], []]), if(member(X, L), true, X = none).
test(for, all(X == [1,2])) :- for(X, 1, 2).
test(simple) :- simple(_), simple(1), \+ simple([a]).
test(concat, [A,B,C] == [ab, a1, [x,y]]) :- concat(a, b, A), concat_atom([a,1], B), concat_atom(C, -, 'x-y').
test(checklist) :- checklist(atom, [a]), \+ checklist(atom, [a,1]).
test(nth, X == a) :- nth(1, [a,b], X).
test(remove_duplicates, S == [b,a]) :- remove_duplicates([b,a,b], S).

:- end_tests(compatibility).
