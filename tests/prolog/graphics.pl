% Pictures without a display: their measures, their errors, and those made of trees, proofs and numbers.

:- use_module(support/scratch).
:- use_module(library(graphics)).

% Finds the terms of a picture that match a pattern, in the order in which they are drawn.
parts(Picture, Pattern, Parts) :-
    findall(Part, (sub_term(Part, Picture), subsumes_term(Pattern, Part)), Parts).

labels(Picture, Labels) :-
    parts(Picture, text(_, _, _), Texts),
    maplist(arg(3), Texts, Labels).

:- begin_tests(pictures).

test(bounds, [forall(bounds(Picture, Expected)), Bounds == Expected]) :-
    picture_bounds(Picture, Found),
    Found =.. [rectangle|Sides],
    maplist([Side, Whole]>>(Whole is round(Side)), Sides, Bounds).

bounds([], [0, 0, 0, 0]).
bounds([circle(5, 5, 0), line([]), polygon([]), path([])], [0, 0, 0, 0]).
bounds(fill(red, circle(50, 40, 10)), [40, 30, 20, 20]).
bounds(stroke(red, 4, ellipse(0, 0, 10, 5)), [-12, -7, 24, 14]).
bounds(fill(red, rectangle(1 + 1, 10 / 2, max(3, 4), 2 * 3)), [2, 5, 4, 6]).
bounds(stroke(none, group([line(0, 9, 5, 9), line([20-1, 20-3])])), [0, 1, 20, 8]).
bounds(fill(red, path([move(0, 0), curve(10, 20, 20, 0)])), [0, 0, 20, 10]).
bounds(translate(100, 0, rotate(90, scale(2, 3, fill(red, rectangle(0, 0, 10, 10))))), [70, 0, 30, 20]).
bounds(font_size(20, text(10, 100, 論理)), [10, 81, 40, 25]).
bounds(font_size(20, align(centre, text(10, 100, '論理\n論'))), [-10, 81, 40, 50]).
bounds(font_size(20, align(right, text(10, 100, "論理"))), [-30, 81, 40, 25]).

test(any_term_is_text,
     [forall(member(Term-Text, [1.5-'1.5', f(x)-'f(x)', [1, 2]-'[1,2]', [h, i]-hi, []-''])), One == Other]) :-
    picture_bounds(text(0, 0, Term), One),
    picture_bounds(text(0, 0, Text), Other).

test(hit, [forall(hit(Picture, X, Y, Expected)), Found == Expected]) :-
    (   picture_hit(Picture, X, Y, Name) -> Found = Name ; Found = none ).

hit(named(a, circle(50, 50, 40)), 75, 75, a).
hit(named(a, circle(50, 50, 40)), 82, 82, none).
hit([named(a, circle(0, 0, 9)), named(b(1), circle(5, 0, 9))], 2, 0, b(1)).
hit([named(a, circle(0, 0, 9)), fill(red, circle(0, 0, 9))], 2, 0, a).
hit(named(a, [circle(0, 0, 9), named(b, circle(30, 0, 9))]), 30, 0, b).
hit(named(a, line(0, 0, 100, 100)), 52, 50, a).
hit(named(a, line(0, 0, 100, 100)), 60, 50, none).
hit(named(a, stroke(red, 20, line(0, 0, 100, 100))), 60, 50, a).
hit(named(a, fill(red, line([0-0, 90-0, 90-90]))), 70, 20, none).
hit(named(a, polygon([0-0, 90-0, 45-20, 90-90, 0-90])), 70, 25, none).
hit(named(a, path([move(0, 0), line(90, 0), line(90, 90)])), 70, 20, none).
hit(named(a, fill(red, path([move(0, 0), line(90, 0), line(90, 90)]))), 70, 20, a).
hit(named(a, path([move(0, 0), line(90, 0), line(45, 90), close,
                   move(30, 10), line(45, 50), line(60, 10), close])), 45, 20, none).
hit(translate(100, 0, rotate(90, named(a, rectangle(0, 0, 50, 10)))), 95, 40, a).
hit(named(a, text(10, 20, 論理)), 30, 15, a).

test(malformed, [forall(malformed(Picture, Error)), throws(error(Error, context(picture_bounds/2, _)))]) :-
    picture_bounds([circle(1, 1, 1), fill(red, Picture)], _).

malformed(Picture, type_error(picture, Picture)) :-
    member(Picture, [ 42, circle(a, 1, 1), circle(a + 1, 1, 1), polygon(x), line([1-1, 2]), path([7]), fill(f(x), []),
                      align(1, []), font(f(x), []), dash(3, []) ]).
malformed(Picture, domain_error(picture, Picture)) :-
    member(Picture, [ blob, circle(1, 1), circle(1, 1, -1), rectangle(0, 0, 1, -1), line(0, 0, 1.0e7, 0),
                      path([line(1, 1)]), path([move(0, 0), hop(1)]), fill(blurple, []), fill(rgb(0, 0, 256), []),
                      stroke(red, -1, []), font_size(0, []), align(top, []), dash([0], []), fill(red) ]).
malformed(scale(1000, circle(0, 0, 5000)), domain_error(picture, circle(0, 0, 5000))).
malformed([circle(1, 1, 1)|x], type_error(list, _)).
malformed(Picture, instantiation_error) :-
    member(Picture, [_, [_], [[]|_], circle(_, 1, 1), text(1, 1, _), fill(_, []), polygon([_])]).

test(not_a_number, error(domain_error(picture, circle(_, _, _)))) :-
    NaN is nan,
    picture_bounds(circle(0, 0, NaN), _).

test(cyclic, Kind == picture) :-
    Picture = [bold(Picture)],
    catch(picture_bounds(Picture, _), error(type_error(Kind, _), _), true).

test(too_many_parts, error(representation_error(max_picture_parts))) :-
    length(Levels, 40),
    foldl([_, Half, [Half, Half, [], [], [], [], [], []]]>>true, Levels, [], Picture),
    picture_bounds(Picture, _).

test(too_long_a_text, error(representation_error(max_text_length))) :-
    format(atom(Text), '~`xt~10001|', []),
    picture_bounds(text(0, 0, Text), _).

test(refused_save_keeps_the_file, [forall(refused(Picture, Options, Error)), Text == before]) :-
    in_directory(_, ( text_file(before, Old), copy_file(Old, 'a.png'),
                      catch((picture_save(Picture, Options, 'a.png'), fail), error(Error, _), true),
                      file_text('a.png', Text) )).

refused([], [size(16385, 1)], domain_error(picture_size, size(16385, 1))).
refused([], [size(9000, 9000)], domain_error(picture_size, size(9000, 9000))).
refused([], [size(100, 100), scale(1000)], domain_error(picture_size, _)).
refused(circle(20000, 0, 1), [], domain_error(picture_size, _)).
refused([], [size(0, 10)], domain_error(picture_option, size(0, 10))).
refused([], [size(a, 10)], type_error(picture_option, size(a, 10))).
refused([], [title(a)], domain_error(picture_option, title(a))).
refused([], size(1, 1), type_error(list, _)).
refused(blob, [], domain_error(picture, blob)).

test(unknown_format, error(domain_error(picture_file, 'a.gif'))) :-
    picture_save([], [], 'a.gif').

test(missing_folder, error(existence_error(source_sink, 'nowhere/a.svg'))) :-
    picture_save([], [], 'nowhere/a.svg').

test(window_errors, [forall(window_error(Goal, Error)), error(Error)]) :-
    unsetenv('DISPLAY'),
    call(Goal).

window_error(window_open([], [], _), existence_error(display, _)).
window_error(window_open([], [size(99999, 1)], _), domain_error(picture_size, _)).
window_error(window_open([], [], w), uninstantiation_error(w)).
window_error(window_draw(w, []), type_error(window, w)).
window_error(window_close(_), instantiation_error).
window_error(window_title('$window'(7), a), existence_error(window, _)).
window_error(window_event(_, _), existence_error(window, any)).
window_error(window_event(_, _, -1), domain_error(not_less_than_zero, -1)).

:- end_tests(pictures).

:- begin_tests(trees).

test(term, Labels == [f, 'A', '[ ]', '1', '\'a b\'', '[ | ]', 'A', 'B']) :-
    term_picture(f(X, [1, 'a b'], [X|Y]), Picture),
    var(X), var(Y),
    labels(Picture, Labels).

test(attributed_variable, Labels == [f, 'A']) :-
    freeze(X, fail),
    term_picture(f(X), Picture),
    labels(Picture, Labels).

test(cyclic_term, Labels == [f, a, cycle]) :-
    Term = f(a, Term),
    term_picture(Term, Picture),
    labels(Picture, Labels).

test(deepest_nodes_are_cut, Labels == [f, g, a, '...', h, '...']) :-
    term_picture(f(g(a, b), h(c)), [max_nodes(4)], Picture),
    labels(Picture, Labels).

test(boxes_never_overlap, forall((between(1, 6, Seed), member(Direction, [down, right])))) :-
    set_random(seed(Seed)),
    random_tree(3, Tree),
    tree_picture(Tree, [direction(Direction)], Picture),
    parts(Picture, rectangle(_, _, _, _, _), Boxes),
    forall(member(rectangle(X, Y, _, _, _), Boxes), (X > 0, Y > 0)),
    \+ ( append(_, [One|Later], Boxes), member(Other, Later), overlap(One, Other) ).

random_tree(Depth, node(Label, Children)) :-
    random_member(Label, [a, 'a long label', 'two\nlines']),
    random_between(0, Depth, Some),
    Count is max(Some, Depth - 1),
    length(Children, Count),
    Less is Depth - 1,
    maplist(random_tree(Less), Children).

overlap(rectangle(X1, Y1, W1, H1, _), rectangle(X2, Y2, W2, H2, _)) :-
    X1 < X2 + W2, X2 < X1 + W1, Y1 < Y2 + H2, Y2 < Y1 + H1.

test(boxes_are_named, Name == root) :-
    tree_picture(node(root, gold, []), Picture),
    picture_hit(Picture, 25, 25, Name).

test(not_a_tree, error(type_error(tree, leaf))) :-
    tree_picture(node(a, [leaf]), _).

test(direction, error(domain_error(direction, up))) :-
    term_picture(a, [direction(up)], _).

:- end_tests(trees).

parent(ann, bob).
parent(bob, cy).

ancestor(X, Y) :- parent(X, Y).
ancestor(X, Z) :- parent(X, Y), ancestor(Y, Z).

:- table(reaches/2).

reaches(X, Z) :- reaches(X, Y), parent(Y, Z).
reaches(X, Y) :- parent(X, Y).

control(1, X) :- parent(X, _), !.
control(1, none).
control(2, X) :- ( parent(X, _) -> true ; X = none ).
control(3, X) :- ( parent(X, _) *-> true ; X = none ).
control(4, X) :- ( parent(X, _), ! ; X = none ).
control(5, X) :- call((parent(X, _), !)) ; X = other.
control(6, X) :- member(X, [ann, cy]), \+ parent(X, _).
control(7, X) :- once(call(ancestor(ann), X)).
control(8, X) :- catch(throw(ball), X, true).
control(9, X) :- ( (!, fail) -> X = a ; X = b ).
control(9, c).

:- begin_tests(proofs).

test(each_answer, Trees == [ node(ancestor(ann, bob), [node(parent(ann, bob), [])]),
                             node(ancestor(ann, cy), [ node(parent(ann, bob), []),
                                                       node(ancestor(bob, cy), [node(parent(bob, cy), [])]) ]) ]) :-
    findall(Tree, proof_tree(ancestor(ann, _), Tree), Trees).

test(control_gives_the_same_answers, [forall(between(1, 9, Case)), Proved == Called]) :-
    findall(X, control(Case, X), Called),
    findall(X, proof_tree(control(Case, X), _), Proved).

test(libraries_are_leaves, Labels == ['append([1], [A], [1, A]), 1<2', 'append([1], [A], [1, A])', '1<2']) :-
    proof_picture((append([1], [_], _), 1 < 2), Picture),
    labels(Picture, Labels).

test(tabled_goals_are_leaves, Tree == node(reaches(ann, cy), [])) :-
    once(proof_tree(reaches(ann, cy), Tree)).

test(unknown_procedure, error(existence_error(procedure, _))) :-
    Goal =.. [nowhere],
    proof_tree(Goal, _).

:- end_tests(proofs).

:- begin_tests(plots).

test(axes_have_round_ticks, Labels == ['1', '2', '3', '0', '10', '20', '30', '40', title]) :-
    plot_picture([3, 38, 17], [title(title)], Picture),
    labels(Picture, Labels).

test(line_is_to_scale, true(abs(Ratio - 3) < 1.0e-9)) :-
    plot_picture([0-0, 1-1, 3-3], Picture),
    parts(Picture, line(_), [line([X0-Y0, X1-Y1, X2-Y2])]),
    X1 > X0, Y1 < Y0,
    abs((X2 - X0) / (X1 - X0) - 3) < 1.0e-9,
    Ratio is (Y2 - Y0) / (Y1 - Y0).

test(bars_start_at_zero) :-
    plot_picture([a-4, b-(-2)], [type(bars)], Picture),
    parts(Picture, named(_, _),
          [named(bar(1), rectangle(_, Top, _, Tall)), named(bar(2), rectangle(X, Zero, _, Short))]),
    abs(Top + Tall - Zero) < 1.0e-9,
    abs(Tall - 2 * Short) < 1.0e-9,
    picture_hit(Picture, X + 1, Zero + 1, bar(2)),
    labels(Picture, [a, b|_]).

test(awkward_data_stays_inside,
     [forall((awkward(Data), member(Type, [lines, bars]))), Bounds == rectangle(0.0, 0.0, 400.0, 300.0)]) :-
    plot_picture(Data, [type(Type), size(400, 300)], Picture),
    picture_bounds(Picture, Bounds).

awkward(Data) :-
    Big is 10 ^ 30,
    member(Data, [[], [0], [5, 5], [-1.0e300, 1.0e300], [1.0e-320, 0],
                  [1.0e15, 1000000000000001], [Big, 1], [0.001-1, 0.002-3]]).

test(bad_data, [forall(bad(Data, Options, Error)), error(Error)]) :-
    plot_picture(Data, Options, _).

bad([1, a], [], type_error(number, a)).
bad([1|_], [], instantiation_error).
bad([Infinity], [], domain_error(finite_number, _)) :- Infinity is inf.
bad([1], [type(pie)], domain_error(plot_type, pie)).
bad([1], [size(10, 10)], domain_error(plot_size, size(10, 10))).

:- end_tests(plots).
