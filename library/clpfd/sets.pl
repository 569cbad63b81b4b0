% The FD sets of library(clpfd): domains as values. A set is fdset(Domain), with the shortest term for Domain.

:- module(clpfd_sets,
          [ empty_fdset/1, empty_interval/2, fdset_add_element/3, fdset_complement/2, fdset_del_element/3,
            fdset_disjoint/2, fdset_eq/2, fdset_intersect/2, fdset_intersection/3, fdset_interval/3, fdset_max/2,
            fdset_member/2, fdset_min/2, fdset_parts/4, fdset_singleton/2, fdset_size/2, fdset_subset/2,
            fdset_subtract/3, fdset_to_list/2, fdset_to_range/2, fdset_union/2, fdset_union/3, is_fdset/1,
            list_to_fdset/2, range_to_fdset/2
          ]).

:- op(450, xfx, ..).

%! is_fdset(@Term)
%  Term is an FD set.
is_fdset(Term) :-
    nonvar(Term),
    Term = fdset(Domain),
    catch(range_to_fdset(Domain, Term), error(_, _), fail).

%! range_to_fdset(+Domain, -Set)
%! fdset_to_range(+Set, -Domain)
%  Set has the members of Domain, as in/2 takes it.
range_to_fdset(Domain, fdset(Shortest)) :- '$fd_shortest'(Domain, Shortest).

fdset_to_range(Set, Domain) :-
    must_be(nonvar, Set),
    (   Set = fdset(Known) -> Domain = Known ; type_error(fdset, Set) ).

%! list_to_fdset(+Integers, -Set)
%! fdset_to_list(+Set, -Integers)
%  Set has the members of the list. Only a finite set has a list, which is ascending.
list_to_fdset(Integers, Set) :-
    must_be(list(integer), Integers),
    united(Integers, Set).

fdset_to_list(Set, Integers) :-
    fdset_size(Set, Size),
    integer(Size),
    findall(Integer, fdset_member(Integer, Set), Integers).

united(Domains, Set) :-
    foldl(or_domain, Domains, 1..0, Union),
    range_to_fdset(Union, Set).

or_domain(Domain, Earlier, Earlier \/ Domain).

%! empty_fdset(?Set)
%  Set has no members.
empty_fdset(fdset(1..0)).

%! empty_interval(+Min, +Max)
%  No integer is from Min to Max, which may be inf or sup.
empty_interval(Min, Max) :-
    (   ( Min == sup ; Max == inf ) -> true ; range_to_fdset(Min..Max, fdset(1..0)) ).

%! fdset_singleton(?Set, ?Integer)
%  Integer is the only member of Set.
fdset_singleton(Set, Integer) :-
    (   var(Set) -> must_be(integer, Integer), Set = fdset(Integer)
    ;   fdset_to_range(Set, Integer), integer(Integer)
    ).

%! fdset_interval(?Set, ?Min, ?Max)
%  Set is the integers from Min to Max, and is not empty.
fdset_interval(Set, Min, Max) :-
    empty_fdset(Empty),
    fdset_parts(Set, Min, Max, Empty).

%! fdset_parts(?Set, ?Min, ?Max, ?Rest)
%  The first interval of Set is from Min to Max, and Rest has its other members.
fdset_parts(Set, Min, Max, Rest) :-
    (   var(Set)
    ->  \+ empty_interval(Min, Max),
        fdset_to_range(Rest, Later),
        range_to_fdset(Min..Max \/ Later, Set)
    ;   true
    ),
    intervals(Set, [Min..Max|Others]),
    united(Others, Rest).

intervals(Set, Intervals) :-
    fdset_to_range(Set, Domain),
    (   Domain == 1..0 -> Intervals = [] ; intervals(Domain, Intervals, []) ).

intervals(Domain, Intervals, Tail) :-
    (   Domain = Left \/ Right -> intervals(Left, Intervals, Middle), intervals(Right, Middle, Tail)
    ;   integer(Domain) -> Intervals = [Domain..Domain|Tail]
    ;   Intervals = [Domain|Tail]
    ).

%! fdset_min(+Set, -Min)
%! fdset_max(+Set, -Max)
%  The least member of a set that is not empty, or inf, and the greatest, or sup.
fdset_min(Set, Min) :- intervals(Set, [Min.._|_]).

fdset_max(Set, Max) :-
    intervals(Set, Intervals),
    last(Intervals, _..Max).

%! fdset_size(+Set, -Size)
%  Size is the number of members of Set, or sup.
fdset_size(Set, Size) :-
    fdset_to_range(Set, Domain),
    (   '$fd_member'([Member], Domain, 1) -> '$fd_size'(Member, Size) ; Size = 0 ).

%! fdset_member(?Integer, +Set)
%  Integer is a member of Set. If it is unbound, Set must be finite.
fdset_member(Integer, Set) :-
    fdset_to_range(Set, Domain),
    '$fd_member'([Integer], Domain, 1),
    '$fd_label'([Integer], leftmost, up, step, []).

%! fdset_complement(+Set, -Complement)
%  Complement has the integers that Set has not.
fdset_complement(Set, Complement) :-
    fdset_to_range(Set, Domain),
    range_to_fdset(\ Domain, Complement).

%! fdset_union(+Sets, -Union)
%! fdset_union(+Set1, +Set2, -Union)
%  Union has the members of any of the sets.
fdset_union(Sets, Union) :-
    must_be(list, Sets),
    maplist(fdset_to_range, Sets, Domains),
    united(Domains, Union).

fdset_union(Set1, Set2, Union) :- fdset_union([Set1, Set2], Union).

%! fdset_subtract(+Set, +Removed, -Difference)
%  Difference has the members of Set that Removed has not.
fdset_subtract(Set, Removed, Difference) :-
    fdset_to_range(Set, Domain),
    fdset_to_range(Removed, Other),
    range_to_fdset(\ (\ Domain \/ Other), Difference).

%! fdset_intersection(+Set1, +Set2, -Intersection)
%  Intersection has the members of both sets.
fdset_intersection(Set1, Set2, Intersection) :-
    fdset_complement(Set2, Outside),
    fdset_subtract(Set1, Outside, Intersection).

%! fdset_add_element(+Set, +Integer, -Larger)
%! fdset_del_element(+Set, +Integer, -Smaller)
%  The set with Integer, and without it.
fdset_add_element(Set, Integer, Larger) :-
    fdset_singleton(Single, Integer),
    fdset_union(Set, Single, Larger).

fdset_del_element(Set, Integer, Smaller) :-
    fdset_singleton(Single, Integer),
    fdset_subtract(Set, Single, Smaller).

%! fdset_disjoint(+Set1, +Set2)
%! fdset_intersect(+Set1, +Set2)
%  The sets have no member in common, and have some.
fdset_disjoint(Set1, Set2) :- fdset_intersection(Set1, Set2, fdset(1..0)).

fdset_intersect(Set1, Set2) :- \+ fdset_disjoint(Set1, Set2).

%! fdset_subset(+Subset, +Set)
%  Set has every member of Subset.
fdset_subset(Subset, Set) :- fdset_subtract(Subset, Set, fdset(1..0)).

%! fdset_eq(+Set1, +Set2)
%  The sets have the same members.
fdset_eq(Set1, Set2) :-
    fdset_to_range(Set1, Domain),
    fdset_to_range(Set2, Domain).
