% Pictures as terms, for files and windows. Saving, measuring and the windows themselves are built in.

:- module(graphics, [picture_show/1, picture_show/2]).

:- reexport(library(graphics/plots)).
:- reexport(library(graphics/proofs)).
:- reexport(library(graphics/trees)).

%! picture_show(+Picture)
%! picture_show(+Picture, +Options)
%  Shows Picture in a window, scaled to fit, until the user closes it or presses Escape. Options
%  are those of window_open/3.
picture_show(Picture) :-
    picture_show(Picture, []).

picture_show(Picture, Options) :-
    must_be(list, Options),
    append(Options, [fit(true)], Full),
    setup_call_cleanup(window_open(Picture, Full, Window),
                       ignore(window_event(Window, key(escape, _))),
                       window_close(Window)).
