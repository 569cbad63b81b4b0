% library(record).

:- use_module(library(record)).

:- record point(x:integer=0, y:integer=0, label), box(size:positive_integer).

:- begin_tests(record_library).

test(default, P =@= point(0, 0, _)) :- default_point(P).
test(get, X-Y == 1-2) :- point_x(point(1, 2, a), X), point_data(y, point(1, 2, a), Y).
test(set, P == point(1, 5, a)) :- set_y_of_point(5, point(1, 2, a), P).
test(type, throws(error(type_error(integer, a), _))) :- set_x_of_point(a, point(1, 2, a), _).
test(assign, P == point(3, 4, a)) :- P = point(1, 2, a), set_x_of_point(3, P), \+ \+ nb_set_y_of_point(4, P).
test(make, P == point(0, 7, b)) :- make_point([y(7), label(b)], P).
test(make_with_others, P-Rest =@= point(1, 0, _)-[z(2)]) :- make_point([z(2), x(1)], P, Rest).
test(unknown_field, fail) :- make_point([z(2)], _).
test(fields, P == point(5, 2, c)) :- set_point_fields([x(5), label(c)], point(1, 2, a), P).
test(recognise) :- is_point(point(1, 2, _)), is_box(box(1)), \+ is_box(box(_)), \+ is_point(point(a, 2, _)), \+ is_point(_).
test(reflection, Spec == box(size:positive_integer)) :-
    current_record(box, user:Spec), once(current_record_predicate(box, user:box_size/2)).
test(bad_field, throws(error(type_error(atom, 3), _))) :- record(bad(3)).

:- end_tests(record_library).
