% library(option).

:- begin_tests(option).

test(first_counts, V == 1) :- option(a(V), [b(0), a(1), a(2)]).
test(later_is_hidden, fail) :- option(a(2), [a(1), a(2)]).
test(equals_form, V == 1) :- option(a(V), [a = 1]).
test(absent, fail) :- option(a(_), [b(1), a]).
test(default, A-B == 1-9) :- option(a(A), [a(1)], 9), option(b(B), [a(1)], 9).
test(default_is_not_a_fallback, fail) :- option(a(2), [a(1)], 2).
test(select, V-R == 1-[b = 0, a(2)]) :- select_option(a(V), [b = 0, a(1), a(2)], R).
test(select_default, V-R == 9-[b(0)]) :- select_option(a(V), [b(0)], R, 9).
test(merge, M == [a(2), b(1), c(1)]) :- merge_options([b(1), a = 2], [a(3), c(1)], M).
test(meta, M == [goal(m:g), size(1)]) :- meta_options(==(goal), m:[goal(g), size(1)], M).
test(not_a_list, error(type_error(list, foo))) :- option(a(_), foo).
test(unbound_option, error(instantiation_error)) :- option(a(_), [_]).

:- end_tests(option).
