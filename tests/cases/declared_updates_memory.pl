% Ten million updates of each kind of store, and of the general one, take constant memory.
:- dynamic(counter/1).
:- dynamic(total/1).
:- dynamic(slot/2).
:- dynamic(job/1).
:- dynamic(plain/2).
property(counter/1, variable).
property(total(io(sum, float)), variable).
property(slot(in(key, integer, excl), out), dynamic).
property(job/1, queue).
counter(0).
total(0.0).
slot(0, start).
job(0).
plain(0, f(start)).

step(N) :-
    Last is N - 1,
    retract(counter(_)), assertz(counter(N)),
    retract(total(Sum)), More is Sum + 0.5, assertz(total(More)),
    assertz(slot(N, set)), retract(slot(Last, _)),
    assertz(job(N)), retract(job(_)), !,
    assertz(plain(N, f(N))), retract(plain(Last, _)).

main :-
    forall(between(1, 5000000, N), step(N)),
    counter(C), total(T), job(J), plain(P, _), slot(C, S),
    print([C, T, J, P, S]), nl.
