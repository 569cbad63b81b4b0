% Directed graphs as lists of Vertex-Neighbours in ascending order of vertex. Neighbours is an
% ordered set, and every neighbour is itself a vertex.

:- module(ugraphs,
          [ add_edges/3, add_vertices/3, complement/2, compose/3, connect_ugraph/3, del_edges/3,
            del_vertices/3, edges/2, neighbors/3, neighbours/3, reachable/3, top_sort/2,
            top_sort/3, transitive_closure/2, transpose_ugraph/2, ugraph_layers/2, ugraph_union/3,
            vertices/2, vertices_edges_to_ugraph/3
          ]).

%! vertices_edges_to_ugraph(+Vertices, +Edges, -Graph)
%  Graph has the From-To pairs of Edges, their ends, and Vertices.
vertices_edges_to_ugraph(Vertices, Edges, Graph) :-
    sort(Edges, Sorted),
    pairs_values(Sorted, Targets),
    append(Vertices, Targets, Named),
    edgeless(Named, Edgeless),
    group_pairs_by_key(Sorted, Sources),
    ugraph_union(Edgeless, Sources, Graph).

edgeless(Vertices, Graph) :-
    sort(Vertices, Sorted),
    maplist(isolated, Sorted, Graph).

isolated(Vertex, Vertex-[]).

%! vertices(+Graph, -Vertices)
%  Vertices is the ordered set of the vertices of Graph.
vertices(Graph, Vertices) :-
    pairs_keys(Graph, Vertices).

%! edges(+Graph, -Edges)
%  Edges is the ordered set of the From-To pairs of Graph.
edges([], []).
edges([From-Targets|Graph], Edges) :-
    edges_from(Targets, From, Edges, Rest),
    edges(Graph, Rest).

edges_from([], _, Edges, Edges).
edges_from([To|Targets], From, [From-To|Edges], Tail) :-
    edges_from(Targets, From, Edges, Tail).

%! neighbours(+Vertex, +Graph, -Neighbours)
%  Neighbours is the ordered set of the vertices that Vertex has an edge to.
neighbours(Vertex, [From-Targets|Graph], Neighbours) :-
    (   From == Vertex -> Neighbours = Targets ; neighbours(Vertex, Graph, Neighbours) ).

%! neighbors(+Vertex, +Graph, -Neighbors)
%  The same as neighbours/3.
neighbors(Vertex, Graph, Neighbors) :-
    neighbours(Vertex, Graph, Neighbors).

%! ugraph_union(+Graph1, +Graph2, -Union)
%  Union has the vertices and edges of both graphs.
ugraph_union(Graph1, Graph2, Union) :-
    (   Graph1 = [Vertex1-Targets1|Rest1], Graph2 = [Vertex2-Targets2|Rest2]
    ->  compare(Order, Vertex1, Vertex2),
        (   Order == (<)
        ->  Union = [Vertex1-Targets1|Rest], ugraph_union(Rest1, Graph2, Rest)
        ;   Order == (>)
        ->  Union = [Vertex2-Targets2|Rest], ugraph_union(Graph1, Rest2, Rest)
        ;   ord_union(Targets1, Targets2, Targets),
            Union = [Vertex1-Targets|Rest],
            ugraph_union(Rest1, Rest2, Rest)
        )
    ;   append(Graph1, Graph2, Union)
    ).

%! add_vertices(+Graph0, +Vertices, -Graph)
%  Graph is Graph0 with Vertices.
add_vertices(Graph0, Vertices, Graph) :-
    edgeless(Vertices, New),
    ugraph_union(Graph0, New, Graph).

%! add_edges(+Graph0, +Edges, -Graph)
%  Graph is Graph0 with the From-To pairs of Edges and their ends.
add_edges(Graph0, Edges, Graph) :-
    vertices_edges_to_ugraph([], Edges, New),
    ugraph_union(Graph0, New, Graph).

%! del_vertices(+Graph0, +Vertices, -Graph)
%  Graph is Graph0 without Vertices and the edges that touch them.
del_vertices(Graph0, Vertices, Graph) :-
    sort(Vertices, Unwanted),
    convlist(remaining(Unwanted), Graph0, Graph).

remaining(Unwanted, Vertex-Targets0, Vertex-Targets) :-
    \+ ord_memberchk(Vertex, Unwanted),
    ord_subtract(Targets0, Unwanted, Targets).

%! del_edges(+Graph0, +Edges, -Graph)
%  Graph is Graph0 without the From-To pairs of Edges; their ends stay.
del_edges(Graph0, Edges, Graph) :-
    vertices(Graph0, Vertices),
    edges(Graph0, All),
    sort(Edges, Unwanted),
    ord_subtract(All, Unwanted, Kept),
    vertices_edges_to_ugraph(Vertices, Kept, Graph).

%! transpose_ugraph(+Graph, -Transposed)
%  Transposed is Graph with every edge reversed.
transpose_ugraph(Graph, Transposed) :-
    vertices(Graph, Vertices),
    edges(Graph, Edges),
    transpose_pairs(Edges, Reversed),
    vertices_edges_to_ugraph(Vertices, Reversed, Transposed).

%! complement(+Graph, -Complement)
%  Complement joins two different vertices exactly where Graph does not.
complement(Graph, Complement) :-
    vertices(Graph, Vertices),
    maplist(missing(Vertices), Graph, Complement).

missing(Vertices, Vertex-Targets, Vertex-Others) :-
    ord_add_element(Targets, Vertex, Unwanted),
    ord_subtract(Vertices, Unwanted, Others).

%! compose(+Graph1, +Graph2, -Composed)
%  Composed has an edge wherever one of Graph1 followed by one of Graph2 leads.
compose(Graph1, Graph2, Composed) :-
    vertices(Graph2, Vertices),
    add_vertices(Graph1, Vertices, Widened),
    ord_list_to_assoc(Graph2, Index),
    maplist(one_step_on(Index), Widened, Composed).

one_step_on(Index, Vertex-Middles, Vertex-Targets) :-
    convlist(targets(Index), Middles, Sets),
    ord_union(Sets, Targets).

targets(Index, Vertex, Targets) :-
    get_assoc(Vertex, Index, Targets).

%! reachable(+Vertex, +Graph, -Vertices)
%  Vertices is the ordered set of Vertex and every vertex that a path from it leads to.
reachable(Vertex, Graph, Vertices) :-
    ord_list_to_assoc(Graph, Index),
    closure(Index, Vertex-[Vertex], Vertex-Vertices).

%! transitive_closure(+Graph, -Closure)
%  Closure has an edge wherever Graph has a path.
transitive_closure(Graph, Closure) :-
    ord_list_to_assoc(Graph, Index),
    maplist(closure(Index), Graph, Closure).

closure(Index, Vertex-Starts, Vertex-Reached) :-
    empty_assoc(None),
    visit(Starts, Index, None, Seen),
    assoc_to_keys(Seen, Reached).

visit([], _, Seen, Seen).
visit([Vertex|Waiting0], Index, Seen0, Seen) :-
    (   get_assoc(Vertex, Seen0, _)
    ->  visit(Waiting0, Index, Seen0, Seen)
    ;   put_assoc(Vertex, Seen0, seen, Seen1),
        get_assoc(Vertex, Index, Targets),
        append(Targets, Waiting0, Waiting),
        visit(Waiting, Index, Seen1, Seen)
    ).

%! connect_ugraph(+Graph0, -Start, -Graph)
%  Graph is Graph0 with a new least vertex, Start, that has an edge to every other.
connect_ugraph([], 0, []).
connect_ugraph([First-Targets|Graph], Start, [Start-Vertices, First-Targets|Graph]) :-
    vertices([First-Targets|Graph], Vertices),
    (   number(First) -> Start is First-1 ; Start = 0 ).

%! top_sort(+Graph, -Sorted)
%  Sorted has every vertex before those it has an edge to; fails if Graph has a cycle.
top_sort(Graph, Sorted) :-
    ugraph_layers(Graph, Layers),
    append(Layers, Sorted).

%! top_sort(+Graph, ?Tail, -Sorted)
%  As top_sort/2, but Sorted ends in Tail.
top_sort(Graph, Tail, Sorted) :-
    top_sort(Graph, Vertices),
    append(Vertices, Tail, Sorted).

%! ugraph_layers(+Graph, -Layers)
%  Layers groups the vertices by the longest path that reaches them; fails on a cycle.
ugraph_layers(Graph, Layers) :-
    transpose_ugraph(Graph, Transposed),
    maplist(in_degree, Transposed, Degrees),
    convlist(source, Degrees, Sources),
    ord_list_to_assoc(Degrees, Counts0),
    ord_list_to_assoc(Graph, Index),
    layers(Sources, Index, Counts0, Counts, Found),
    map_assoc(==(0), Counts),
    Layers = Found.

in_degree(Vertex-Sources, Vertex-Degree) :-
    length(Sources, Degree).

source(Vertex-0, Vertex).

% Counts maps each vertex to the number of its predecessors that are not yet in a layer.
layers([], _, Counts, Counts, []).
layers([Vertex|Vertices], Index, Counts0, Counts, [[Vertex|Vertices]|Layers]) :-
    maplist(targets(Index), [Vertex|Vertices], Sets),
    append(Sets, Targets),
    release(Targets, Counts0, Counts1, Next),
    layers(Next, Index, Counts1, Counts, Layers).

release([], Counts, Counts, []).
release([Vertex|Vertices], Counts0, Counts, Free) :-
    get_assoc(Vertex, Counts0, Before, Counts1, After),
    After is Before-1,
    (   After =:= 0 -> Free = [Vertex|Rest] ; Free = Rest ),
    release(Vertices, Counts1, Counts, Rest).
