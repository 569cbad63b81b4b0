% Plots of numbers as lines or bars, on axes with round ticks.

:- module(graphics_plots, [plot_picture/2, plot_picture/3]).

%! plot_picture(+Data, -Picture)
%! plot_picture(+Data, +Options, -Picture)
%  Picture plots Data, a list of numbers or of pairs X-Y in which X is a number or a label. The Nth
%  bar is named bar(N). Options: type(lines or bars), size(Width, Height), title(Text),
%  x_label(Text), y_label(Text) and colour(Colour).
plot_picture(Data, Picture) :-
    plot_picture(Data, [], Picture).

plot_picture(Data, Options, Picture) :-
    must_be(list, Data),
    option(type(Type), Options, lines),
    must_be(atom, Type),
    (   memberchk(Type, [lines, bars]) -> true ; domain_error(plot_type, Type) ),
    option(size(Width, Height), Options, _),
    (   var(Width), var(Height) -> Width = 640, Height = 400 ; true ),
    must_be(number, Width),
    must_be(number, Height),
    (   Width >= 160, Height >= 160 -> true ; domain_error(plot_size, size(Width, Height)) ),
    (   option(colour(Colour), Options) -> true ; option(color(Colour), Options, '#2f6fd0') ),
    foldl(datum, Data, Pairs, 1, _),
    pairs_keys_values(Pairs, Keys, Values),
    room(title, Options, 18, 50, Top),
    room(x_label, Options, 36, 58, Below),
    Bottom is Height - Below,
    (   Type == bars -> Reached = [0|Values] ; Reached = Values ),
    number_axis(Reached, (Bottom - Top) / 60, 0, Upward),
    widest(Upward, Widest),
    room(y_label, Options, 22, 44, Beside),
    Left is ceiling(min(Beside + Widest, Width / 2)),
    Right is Width - 28,
    across(Type, Keys, Right - Left, Across, Positions),
    X = scale(Across, Left, Right),
    Y = scale(Upward, Bottom, Top),
    maplist(point(X, Y), Positions, Values, Points),
    phrase(( grid(X, Y), axes(X, Y), marks(Type, Points, Colour, X, Y), captions(Options, X, Y, Height) ), Shapes),
    Picture = [stroke(none, rectangle(0, 0, Width, Height)), font_size(13, colour('#4a5565', Shapes))].

datum(Datum, Key-Value, Index, Next) :-
    Next is Index + 1,
    (   nonvar(Datum), Datum = Key-Value -> must_be(nonvar, Key) ; Key = Index, Value = Datum ),
    plottable(Value).

% The bound leaves room for the arithmetic on ranges.
plottable(Number) :-
    must_be(number, Number),
    (   abs(Number) =< 1.0e300 -> true ; domain_error(finite_number, Number) ).

room(Caption, Options, Without, With, Room) :-
    functor(Option, Caption, 1),
    (   option(Option, Options) -> Room = With ; Room = Without ).

% An axis is axis(Low, High, Ticks), and a tick is Position-Label.
across(Type, Keys, Length, Axis, Positions) :-
    (   Type == lines, maplist(number, Keys)
    ->  maplist(plottable, Keys),
        (   maplist(integer, Keys) -> Least = 1 ; Least = 0 ),
        number_axis(Keys, Length / 90, Least, Axis),
        Positions = Keys
    ;   foldl(numbered, Keys, Ticks, 0, Count),
        pairs_keys(Ticks, Positions),
        High is max(Count, 1) + 0.5,
        Sparse is max(1, ceiling(Count * 16 / Length)),
        include(every(Sparse), Ticks, Candidates),
        widest(axis(_, _, Candidates), Widest),
        Stride is Sparse * max(1, ceiling(Count * (Widest + 10) / Length / Sparse)),
        include(every(Stride), Candidates, Shown),
        Axis = axis(0.5, High, Shown)
    ).

numbered(Label, Position-Label, Before, Position) :- Position is Before + 1.

every(Stride, Position-_) :- (Position - 1) mod Stride =:= 0.

widest(axis(_, _, Ticks), Width) :-
    findall(text(0, 0, Label), member(_-Label, Ticks), Texts),
    picture_bounds(font_size(13, Texts), rectangle(_, _, Width, _)).

% An axis that holds Numbers, with about Count steps of 1, 2 or 5 times a power of ten, of at least Least.
number_axis(Numbers, Count, Least, axis(Low, High, Ticks)) :-
    (   Numbers == [] -> Min = 0, Max = 1 ; min_list(Numbers, Min), max_list(Numbers, Max) ),
    Magnitude is max(abs(Min), abs(Max)),
    (   Max - Min > max(Magnitude * 1.0e-12, 1.0e-290) -> Slack = 0
    ;   Magnitude > 1.0e-280 -> Slack is Magnitude / 10
    ;   Slack = 1
    ),
    Rough is max(Least, (Max - Min + 2 * Slack) / max(Count, 2)),
    Decade is floor(log10(Rough)),
    once(( member(Digit-Extra, [1-0, 2-0, 5-0, 1-1]),
           Power is Decade + Extra,
           Step is Digit * 10.0 ** Power,
           Step * 1.3 >= Rough )),
    First is floor((Min - Slack) / Step + 1.0e-9),
    Last is ceiling((Max + Slack) / Step - 1.0e-9),
    Low is First * Step,
    High is Last * Step,
    findall(At-Label, (between(First, Last, K), At is K * Step, tick_label(At, Power, Label)), Ticks).

% Shows the digits down to the place of 10 to the Power.
tick_label(Value, Power, Label) :-
    (   Value =:= 0 -> Label = '0'
    ;   between(4, 8, Power) -> Whole is round(Value), format(atom(Label), '~D', [Whole])
    ;   between(-6, 3, Power) -> Decimals is max(0, -Power), format(atom(Label), '~*f', [Decimals, Value])
    ;   Decimals is max(0, floor(log10(abs(Value)) + 1.0e-9) - Power),
        format(atom(Label), '~*e', [Decimals, Value])
    ).

% A scale is scale(Axis, From, To): the pixels at which the axis starts and ends.
pixel(scale(axis(Low, High, _), From, To), Value, Pixel) :-
    Pixel is From + (Value - Low) / (High - Low) * (To - From).

% The middle of a pixel, where a thin line is sharp.
tick(Scale, Pixel, Label) :-
    Scale = scale(axis(_, _, Ticks), _, _),
    member(At-Label, Ticks),
    pixel(Scale, At, Exact),
    Pixel is round(Exact) + 0.5.

point(X, Y, Position, Value, Across-Down) :-
    pixel(X, Position, Across),
    pixel(Y, Value, Down).

grid(scale(_, Left, Right), Y) -->
    { findall(line(Left, Down, Right, Down), tick(Y, Down, _), Lines) },
    [stroke('#e4e8ee', Lines)].

axes(X, Y) -->
    { X = scale(_, Left, Right), Y = scale(_, Bottom, Top),
      findall([line(At, Bottom + 1, At, Bottom + 5), text(At, Bottom + 21, Label)], tick(X, At, Label), Xs),
      findall([line(Left - 4, At, Left, At), text(Left - 9, At + 4, Label)], tick(Y, At, Label), Ys),
      Rules = [line(Left + 0.5, Top, Left + 0.5, Bottom), line(Left, Bottom + 0.5, Right, Bottom + 0.5)] },
    [stroke('#8793a3', [Rules, align(centre, Xs), align(right, Ys)])].

captions(Options, scale(_, Left, Right), scale(_, Bottom, Top), Height) -->
    (   { option(title(Title), Options) }
    ->  [colour('#1d2733', font_size(17, bold(text(Left, 30, Title))))]
    ;   []
    ),
    (   { option(x_label(Across), Options) } -> [align(centre, text((Left + Right) / 2, Height - 13, Across))] ; [] ),
    (   { option(y_label(Upward), Options) }
    ->  [translate(22, (Top + Bottom) / 2, rotate(-90, align(centre, text(0, 0, Upward))))]
    ;   []
    ).

marks(lines, Points, Colour, _, _) -->
    { thinned(Points, Thinned) },
    [stroke(Colour, 2, line(Thinned))],
    (   { length(Points, Count), Count =< 40 }
    ->  { findall(circle(Across, Down, 3.5), member(Across-Down, Points), Dots) },
        [fill(Colour, Dots)]
    ;   []
    ).
% Narrow bars overlap, since gaps of less than a pixel would show as stripes.
marks(bars, Points, Colour, X, Y) -->
    { pixel(X, 0, Before), pixel(X, 1, First), Pitch is First - Before,
      (   Pitch >= 4 -> Width is 0.72 * Pitch ; Width is Pitch + 1 ),
      pixel(Y, 0, Zero),
      foldl(bar(Width, Zero), Points, Bars, 0, _) },
    [fill(Colour, Bars)].

bar(Width, Zero, Across-Down, named(bar(Index), rectangle(Left, Top, Width, Height)), Before, Index) :-
    Index is Before + 1,
    Left is Across - Width / 2,
    Top is min(Zero, Down),
    Height is abs(Zero - Down).

% Of a run of points in one column of pixels, only the first, the last and the extremes can be seen.
thinned([], []).
thinned([X-Y|Points], [X-Y|Thinned]) :-
    Column is floor(X),
    run(Points, Column, Y-Y, Least-Most, X-Y, Last, Rest),
    (   Least =:= Most, Last == X-Y -> Thinned = More ; Thinned = [X-Least, X-Most, Last|More] ),
    thinned(Rest, More).

run([X-Y|Points], Column, Least0-Most0, Extremes, _, Last, Rest) :-
    floor(X) =:= Column, !,
    Least is min(Least0, Y),
    Most is max(Most0, Y),
    run(Points, Column, Least-Most, Extremes, X-Y, Last, Rest).
run(Rest, _, Extremes, Extremes, Last, Last, Rest).
