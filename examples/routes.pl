% Shortest routes by Dijkstra's algorithm, with a heap as the queue and a map of settled towns.
%
%     ronri examples/routes.pl

:- initialization(main, main).

road(harbour, market, 4).
road(harbour, mill, 9).
road(market, mill, 3).
road(market, abbey, 11).
road(mill, ford, 2).
road(ford, abbey, 5).
road(abbey, castle, 1).
road(mill, castle, 10).

main :-
    routes(harbour, Routes),
    forall(gen_assoc(Town, Routes, Distance-Backwards),
           (   reverse(Backwards, Route),
               atomic_list_concat(Route, ' > ', Text),
               format("~w~t~8|~t~d~4+ km  ~w~n", [Town, Distance, Text])
           )).

routes(Start, Routes) :-
    singleton_heap(Queue, 0, [Start]),
    empty_assoc(None),
    settle(Queue, None, Routes).

settle(Queue0, Settled0, Settled) :-
    (   get_from_heap(Queue0, Distance, [Town|Before], Queue1)
    ->  (   get_assoc(Town, Settled0, _)
        ->  settle(Queue1, Settled0, Settled)
        ;   put_assoc(Town, Settled0, Distance-[Town|Before], Settled1),
            findall(Next-Length, ( road(Town, Next, Length) ; road(Next, Town, Length) ), Roads),
            foldl(enqueue(Distance, [Town|Before]), Roads, Queue1, Queue),
            settle(Queue, Settled1, Settled)
        )
    ;   Settled = Settled0
    ).

enqueue(Distance, Route, Next-Length, Queue0, Queue) :-
    Total is Distance+Length,
    add_to_heap(Queue0, Total, [Next|Route], Queue).
