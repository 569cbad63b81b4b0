% Pictures of large data.

:- begin_tests(large_pictures).

test(deep_picture, Bounds == rectangle(0.0, 0.0, 2.0, 2.0)) :-
    length(Levels, 200000),
    foldl(wrapped, Levels, fill(red, circle(1, 1, 1)), Picture),
    picture_bounds(Picture, Bounds).

wrapped(_, Inner, [bold(Inner)]).

test(shared_term_is_cut, true(Count =< 1000)) :-
    length(Levels, 100),
    foldl(doubled, Levels, a, Term),
    term_picture(Term, Picture),
    aggregate_all(count, (sub_term(Part, Picture), subsumes_term(named(_, _), Part)), Count).

doubled(_, Half, Half + Half).

test(long_line_keeps_its_extremes) :-
    findall(Y, (between(1, 200000, X), ( X =:= 123457 -> Y = 1000 ; Y is X mod 7 )), Data),
    plot_picture(Data, Picture),
    once(sub_term(line(Points), Picture)),
    length(Points, Count),
    Count < 3000,
    aggregate_all(min(Y), member(_-Y, Points), Highest),
    Highest < 30.

test(time_limit_ends_slow_drawing, Ball == time_limit_exceeded) :-
    findall(circle(1000, 1000, 1000), between(1, 50000, _), Discs),
    catch(call_with_time_limit(0.3, picture_save(fill(rgba(0, 0, 0, 0.5), Discs), [], 'slow.png')), Ball, true),
    \+ exists_file('slow.png').

:- end_tests(large_pictures).
