% The proof of a goal as a tree. The machine keeps none, so the program's own clauses are interpreted here.

:- module(graphics_proofs, [proof_tree/2]).

:- meta_predicate(proof_tree(0, -)).

%! proof_tree(:Goal, -Tree)
%  Calls Goal. Tree is node(Goal, Premises) for each answer, where Premises are the trees of the
%  goals in the clause that proved it. Facts, negations and calls of built-in, library, tabled and
%  meta-predicates have no premises.
proof_tree(Qualified, Tree) :-
    phrase(called(Qualified), Trees),
    (   Trees = [Only] -> Tree = Only ; strip_module(Qualified, _, Goal), Tree = node(Goal, Trees) ).

% As call/1, which a cut does not reach through.
called(Qualified) -->
    { '$check_callable'(Qualified),
      strip_module(Qualified, Module, Goal),
      '$convert_body'(Goal, Body),
      '$mark'(Mark) },
    body(Body, Module, Mark).

body(true, _, _) --> !.
body(!, _, Mark) --> !, { '$cut'(Mark) }.
body((First, Second), Module, Mark) --> !, body(First, Module, Mark), body(Second, Module, Mark).
body((If -> Then ; Else), Module, Mark) --> !,
    (   called(Module:If) -> body(Then, Module, Mark) ; body(Else, Module, Mark) ).
body((If *-> Then ; Else), Module, Mark) --> !,
    (   called(Module:If) *-> body(Then, Module, Mark) ; body(Else, Module, Mark) ).
body((Left ; Right), Module, Mark) --> !, ( body(Left, Module, Mark) ; body(Right, Module, Mark) ).
body('|'(Left, Right), Module, Mark) --> !, body((Left ; Right), Module, Mark).
body((If -> Then), Module, Mark) --> !, body((If -> Then ; fail), Module, Mark).
body((If *-> Then), Module, Mark) --> !, body((If *-> Then ; fail), Module, Mark).
body(Module:Goal, _, Mark) --> !,
    { '$check_callable'(Module:Goal), '$convert_body'(Goal, Body) },
    body(Body, Module, Mark).
body(once(Goal), Module, _) --> !, ( called(Module:Goal) -> [] ).
body(Goal, Module, _) -->
    { Goal =.. [call, Closure|Extra] }, !,
    { '$check_callable'(Module:Closure),
      strip_module(Module:Closure, Inner, Plain),
      Plain =.. Given,
      append(Given, Extra, Parts),
      Extended =.. Parts },
    called(Inner:Extended).
body(Goal, Module, _) --> [node(Goal, Premises)], { premises(Goal, Module, Premises) }.

premises(Goal, Module, Premises) :-
    (   predicate_property(Module:Goal, implementation_module(Home)), \+ is_opaque(Home:Goal)
    ->  '$mark'(Mark),
        '$clause'(Home:Goal, Body),
        body(Body, Home, Mark, Premises, [])
    ;   call(Module:Goal),
        Premises = []
    ).

is_opaque(Goal) :-
    predicate_property(Goal, Property),
    (   Property = file(File) -> '$is_library'(File)
    ;   memberchk(Property, [built_in, foreign, tabled, meta_predicate(_)])
    ).
