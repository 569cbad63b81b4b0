% A list of ten million elements and terms a million deep, through the database and the stacks.

:- begin_tests(huge_terms).

:- dynamic(kept/1).

% The recursive argument comes first, where no loop over last arguments can help.
nest(0, Term, Term) :- !.
nest(N, Inner, Term) :- M is N-1, nest(M, f(Inner, N), Term).

huge(list, List) :- numlist(1, 10000000, List).
huge(deep, Term) :- nest(1000000, leaf, Term).

survives(Kind) :-
    huge(Kind, Term),
    \+ \+ ( duplicate_term(Term, Copy), garbage_collect, Copy == Term, Copy = Term, compare(=, Copy, Term) ),
    \+ \+ ( findall(Term, true, [Found]), Found == Term ),
    \+ \+ ( catch(throw(Term), Ball, true), Ball == Term ),
    assertz(kept(Term)),
    \+ \+ kept(Term),
    retract(kept(Stored)),
    Stored == Term.

conjunction(0, Goal, Goal) :- !.
conjunction(N, Goal0, Goal) :- M is N-1, conjunction(M, ( Goal0, atom(a) ), Goal).
sum(0, Sum, Sum) :- !.
sum(N, Sum0, Sum) :- M is N-1, sum(M, Sum0+1, Sum).
shared(0, Term, Term) :- !.
shared(N, Half, Term) :- M is N-1, shared(M, f(Half, Half), Term).

test(long_list) :- survives(list).
test(deep_term) :- survives(deep).
test(deep_difference, Order == (<)) :- nest(1000000, a, A), nest(1000000, b, B), A \= B, compare(Order, A, B).
test(deep_variable, Vs == [X]) :-
    nest(1000000, X, Term), copy_term(Term, Copy), Copy =@= Term, term_variables(Term, Vs).
test(deep_rule, [cleanup(retractall(kept(_))), Found == Term]) :-
    nest(1000000, X, Term), assertz((kept(Term) :- X = leaf)), kept(Found), X = leaf.
test(long_body, cleanup(retractall(kept(_)))) :-
    conjunction(200000, true, Body), call(Body), assertz((kept(body) :- Body)), kept(body).
test(deep_expression, [cleanup(retractall(kept(_))), A-B == 1000000-1000000]) :-
    sum(1000000, 0, Sum), A is Sum, assertz((kept(X) :- X is Sum)), kept(B).
test(shared_subterms_stay_shared) :-
    shared(200, _, Term), copy_term(Term, Copy), findall(Term, true, [Found]), Copy = Found, Copy == Found.

:- end_tests(huge_terms).
