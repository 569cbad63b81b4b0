% Colour South America by clicking, while Prolog completes the map with four colours so that no
% neighbours are alike. Without a display, it plays a few clicks and saves map_colouring.png.
%
%     ronri examples/map_colouring.pl

:- initialization(main, main).

main :-
    Start = state(red, [], 'Pick a colour, then a country.'),
    picture(Start, Picture),
    Options = [title('Four colours'), fit(true), background('#e9f3fa')],
    (   catch(window_open(Picture, Options, Window), error(existence_error(display, _), _), fail)
    ->  play(Window, Start)
    ;   demonstrate(Start)
    ).

play(Window, State0) :-
    window_event(Window, Event),
    (   ( Event = close ; Event = key(escape, _) )
    ->  true
    ;   react(Event, State0, State)
    ->  picture(State, Picture),
        window_draw(Window, Picture),
        play(Window, State)
    ;   play(Window, State0)
    ).

demonstrate(Start) :-
    Clicks = [ paint(green), country(brazil), country(peru), paint(yellow), country(argentina),
               paint(red), country(colombia), paint(blue), country(venezuela), paint(red), country(bolivia),
               country(chile), paint(green), country(chile)
             ],
    foldl(click, Clicks, Start, State),
    picture(State, Picture),
    picture_save(Picture, [], 'map_colouring.png'),
    format("There is no display, so the map is in map_colouring.png.~n").

click(Name, State0, State) :-
    react(click(left, 0, 0, Name), State0, State),
    (   Name = country(_) -> State = state(_, _, Remark), format("~w~n", [Remark]) ; true ).

% The state is the colour on the brush, the user's choices as Country-Colour, and a remark.
react(click(left, _, _, paint(Brush)), state(_, Chosen, Remark), state(Brush, Chosen, Remark)).
react(click(left, _, _, country(Country)), state(Brush, Chosen0, _), state(Brush, Chosen, Remark)) :-
    delete(Chosen0, Country-_, Others),
    country(Country, Name, _),
    (   colouring([Country-Brush|Others], _)
    ->  Chosen = [Country-Brush|Others],
        format(atom(Remark), "~w is ~w.", [Name, Brush])
    ;   Chosen = Chosen0,
        (   neighbours(Country, Other), memberchk(Other-Brush, Others)
        ->  country(Other, Neighbour, _),
            format(atom(Remark), "~w borders ~w ~w.", [Name, Brush, Neighbour])
        ;   format(atom(Remark), "No colouring has ~w ~w.", [Name, Brush])
        )
    ).
react(click(right, _, _, country(Country)), state(Brush, Chosen0, _), state(Brush, Chosen, Remark)) :-
    selectchk(Country-_, Chosen0, Chosen),
    country(Country, Name, _),
    format(atom(Remark), "~w is Prolog's again.", [Name]).

% The logic: extend the user's choices, one country at a time.
colouring(Chosen, Colouring) :-
    findall(Country-_, (country(Country, _, _), \+ memberchk(Country-_, Chosen)), Free),
    append(Chosen, Free, Colouring),
    foldl(colour, Colouring, [], _).

colour(Country-Colour, Done, [Country-Colour|Done]) :-
    paint(Colour, _, _),
    \+ ( neighbours(Country, Other), memberchk(Other-Colour, Done) ).

neighbours(One, Other) :- border(One, Other, _) ; border(Other, One, _).

% The strong shade is for the user's choices and the pale one for Prolog's.
paint(red, '#e8604c', '#f7cdc6').
paint(yellow, '#f5b82e', '#fbe9bb').
paint(green, '#4caf7d', '#c6e7d5').
paint(blue, '#5590e0', '#c5d9f5').

picture(state(Brush, Chosen, Remark), [Sea, Lands, Names, Panel]) :-
    once(colouring(Chosen, Colouring)),
    Sea = fill('#e9f3fa', rectangle(0, 0, 560, 612)),
    maplist(land(Chosen), Colouring, Lands),
    findall(named(country(Country), text(X, Y, Name)), country(Country, Name, X-Y), Texts),
    Names = colour('#1d2733', font_size(11.5, align(centre, Texts))),
    findall(Colour, paint(Colour, _, _), Colours),
    foldl(swatch(Brush), Colours, Swatches, 40, _),
    Panel = translate(270, 452,
                      [ fill(white, stroke('#cfdce8', rectangle(0.5, 0.5, 274, 144, 10))),
                        colour('#1d2733', font_size(13, bold(text(16, 28, Remark)))),
                        Swatches,
                        colour('#5b6877', font_size(12, text(16, 111,
                            'The pale colours are Prolog''s choice.\nA right click gives a country back.')))
                      ]).

land(Chosen, Country-Colour, named(country(Country), fill(Shade, stroke('#44515f', 0.9, polygon(Points))))) :-
    paint(Colour, Strong, Pale),
    (   memberchk(Country-_, Chosen) -> Shade = Strong ; Shade = Pale ),
    findall(Line, (border(Country, _, Line) ; border(_, Country, Line)), [First|Lines]),
    once(outline(Lines, First, Points)).

% Joins the borders of a country end to end.
outline([], Points, Points).
outline(Lines, [End|Points0], Points) :-
    select(Line, Lines, Others),
    (   Onward = Line ; reverse(Line, Onward) ),
    append(New, [End], Onward),
    append(New, [End|Points0], Points1),
    outline(Others, Points1, Points).

swatch(Brush, Colour, named(paint(Colour), [Ring, fill(Strong, circle(X, 65, 16))]), X, Next) :-
    paint(Colour, Strong, _),
    (   Colour == Brush -> Ring = stroke('#1d2733', 2, circle(X, 65, 20)) ; Ring = [] ),
    Next is X + 64.

% The map, roughly: where each name stands, and the line of each border.
country(brazil, 'Brazil', 277-218).
country(argentina, 'Argentina', 174-412).
country(bolivia, 'Bolivia', 174-271).
country(paraguay, 'Paraguay', 222-322).
country(peru, 'Peru', 79-210).
country(chile, 'Chile', 84-378).
country(colombia, 'Colombia', 101-97).
country(venezuela, 'Venezuela', 161-65).
country(uruguay, 'Uruguay', 279-432).
country(ecuador, 'Ecuador', 26-101).
country(guyana, 'Guyana', 240-51).
country(suriname, 'Suriname', 272-70).
country(french_guiana, 'French Guiana', 331-92).

border(colombia, sea, [52-114, 55-104, 66-93, 64-72, 60-66, 65-54, 69-58, 79-46, 81-37, 91-32, 98-31, 111-22,
       115-27]).
border(venezuela, sea, [115-27, 113-34, 125-29, 138-31, 142-38, 158-37, 168-41, 178-36, 191-37, 202-47,
       203-54, 212-55]).
border(guyana, sea, [212-55, 223-67, 234-76]).
border(suriname, sea, [234-76, 250-76, 260-78]).
border(french_guiana, sea, [260-78, 270-81, 281-91]).
border(brazil, sea, [281-91, 289-109, 295-115, 291-126, 307-129, 317-131, 338-139, 341-148, 361-150, 378-150,
       402-166, 417-170, 422-187, 418-202, 403-218, 387-237, 387-258, 381-288, 370-310, 361-318, 339-321,
       313-335, 306-344, 305-364, 288-386, 275-397, 265-409]).
border(uruguay, sea, [265-409, 253-420, 241-419, 228-416, 223-411]).
border(argentina, sea, [223-411, 223-417, 234-423, 238-435, 229-447, 214-452, 192-453, 191-469, 178-472,
       167-470, 169-480, 179-483, 166-492, 163-504, 149-509, 147-516, 161-523, 147-539, 134-553, 140-566,
       145-578, 166-585, 155-589, 138-587]).
border(chile, sea, [138-587, 139-593, 118-588, 88-570, 79-536, 89-523, 80-517, 90-497, 90-482, 97-456, 96-438,
       105-423, 113-399, 113-370, 120-349, 122-322, 125-304, 123-280]).
border(peru, sea, [123-280, 113-271, 82-255, 73-244, 66-227, 50-196, 33-176, 31-164, 39-155]).
border(ecuador, sea, [39-155, 44-148, 34-144, 35-134, 42-119, 52-114]).
border(colombia, venezuela, [115-27, 107-33, 99-49, 106-56, 109-67, 125-67, 131-75, 147-74, 144-88, 149-98,
       144-102, 152-116]).
border(brazil, colombia, [152-116, 147-109, 128-112, 132-120, 126-123, 131-136, 126-161]).
border(colombia, peru, [81-127, 96-137, 101-145, 119-145, 125-149, 120-157, 126-161]).
border(colombia, ecuador, [52-114, 64-123, 73-123, 81-127]).
border(ecuador, peru, [81-127, 80-139, 71-148, 60-151, 50-168, 39-163, 39-155]).
border(brazil, peru, [126-161, 102-170, 92-189, 101-204, 115-210, 122-206, 122-218, 129-218]).
border(bolivia, peru, [129-218, 137-232, 132-252, 134-264, 130-273]).
border(chile, peru, [130-273, 123-280]).
border(bolivia, chile, [130-273, 139-289, 137-297, 144-318, 150-318]).
border(argentina, bolivia, [150-318, 158-309, 173-317, 176-311, 188-312]).
border(bolivia, paraguay, [188-312, 195-291, 218-288, 226-295]).
border(bolivia, brazil, [129-218, 140-218, 155-209, 165-208, 165-223, 183-232, 206-242, 208-263, 224-263,
       231-279, 226-295]).
border(brazil, paraguay, [226-295, 228-312, 245-314, 249-328, 258-328, 255-341]).
border(argentina, paraguay, [188-312, 203-327, 229-338, 222-354, 246-356, 255-341]).
border(argentina, brazil, [255-341, 263-344, 263-354, 250-360, 230-380]).
border(brazil, uruguay, [230-380, 244-386, 266-399, 265-409]).
border(argentina, uruguay, [230-380, 226-395, 223-411]).
border(argentina, chile, [150-318, 149-328, 139-333, 140-352, 129-365, 123-390, 128-413, 117-436, 118-450,
       110-469, 112-500, 106-527, 97-541, 107-552, 110-563, 130-564, 137-569, 138-587]).
border(brazil, venezuela, [152-116, 164-119, 181-108, 174-104, 171-92, 186-94, 204-82]).
border(guyana, venezuela, [204-82, 199-76, 207-67, 212-55]).
border(brazil, guyana, [204-82, 210-84, 213-93, 210-103, 218-115, 233-110, 239-110]).
border(guyana, suriname, [239-110, 233-98, 227-92, 234-76]).
border(brazil, suriname, [239-110, 244-110, 247-105, 256-107]).
border(french_guiana, suriname, [256-107, 260-96, 257-86, 260-78]).
border(brazil, french_guiana, [256-107, 270-108, 281-91]).
