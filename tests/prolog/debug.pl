% library(debug) and library(gensym).

:- begin_tests(debug).

test(assertion_leaves_no_binding, true(var(X))) :- assertion(X = 1).
test(assertion_fails, error(assertion_error(fail, _:(1 > 2)))) :- assertion(1 > 2).
test(assertion_raises, error(assertion_error(error(instantiation_error, _), _))) :- assertion(_ > 2).
test(assertion_lets_other_balls_by, throws(stop)) :- assertion(throw(stop)).
test(switch) :- \+ debugging(net), debug(net), debugging(net), nodebug(net), \+ debugging(net).
test(switch_state, all(On == [false])) :- debug(disk), nodebug(disk), debugging(disk, On).
test(switch_by_pattern) :-
    debug(http(_)), debugging(http(get)),
    nodebug(http(put)), debugging(http(get)), \+ debugging(http(put)),
    nodebug(http(_)), \+ debugging(http(get)).
test(silent_topic_is_not_formatted) :- debug(silent, '~d', [not_a_number]).
test(loud_topic_is_formatted, [setup(debug(loud)), cleanup(nodebug(loud)), throws(formatted)]) :-
    debug(loud, '~@', [throw(formatted)]).
test(topics_are_listed, true(sub_atom(Text, _, _, _, listed))) :-
    debug(listed), with_output_to(atom(Text), list_debug_topics).

test(gensym, [A,B,C] == [x1,x2,y1]) :- reset_gensym, gensym(x, A), gensym(x, B), gensym(y, C).
test(reset_one, A-B == x1-y2) :- reset_gensym, gensym(x, _), gensym(y, _), reset_gensym(x), gensym(x, A), gensym(y, B).
test(gensym_unbound, error(instantiation_error)) :- gensym(_, _).

:- end_tests(debug).
