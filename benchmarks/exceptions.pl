% catch and throw: leaves a recursion early, recovers from errors, and passes handlers that do not match.

top :- rounds(1000, 0, Total), Total == 760334.

rounds(0, Total, Total) :- !.
rounds(N, Total0, Total) :-
    Depth is N mod 20,
    catch(descend(Depth, N), found(Value), true),
    Divisor is N mod 3,
    catch(Quotient is N // Divisor, error(evaluation_error(_), _), Quotient = 0),
    Total1 is Total0+Value+Quotient,
    M is N-1,
    rounds(M, Total1, Total).

descend(0, Value) :- !, throw(found(Value)).
descend(Depth, Value) :-
    Less is Depth-1, More is Value+1,
    ( Depth mod 5 =:= 0 -> catch(descend(Less, More), other, true) ; descend(Less, More) ).
