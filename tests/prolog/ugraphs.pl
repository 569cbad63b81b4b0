% library(ugraphs).

:- begin_tests(ugraphs).

diamond([a-[b,c], b-[d], c-[d], d-[]]).

test(build, G == [a-[b,c], b-[], c-[], z-[]]) :- vertices_edges_to_ugraph([z], [a-c, a-b, a-c], G).
test(parts, Vs-Es == [a,b,c,d]-[a-b, a-c, b-d, c-d]) :- diamond(G), vertices(G, Vs), edges(G, Es).
test(neighbours, A-B == [b,c]-[]) :- diamond(G), neighbours(a, G, A), neighbors(d, G, B).
test(add, G == [a-[b], b-[c], c-[], z-[]]) :-
    add_vertices([a-[b], b-[]], [z, a], G1), add_edges(G1, [b-c], G).
test(delete_vertices, G == [a-[c], c-[]]) :- diamond(D), del_vertices(D, [d, b, z], G).
test(delete_edges, G == [a-[c], b-[], c-[d], d-[]]) :- diamond(D), del_edges(D, [b-d, a-b, x-y], G).
test(transpose, G == [a-[], b-[a], c-[a], d-[b,c]]) :- diamond(D), transpose_ugraph(D, G).
test(complement, G == [a-[], b-[a]]) :- complement([a-[b], b-[]], G).
test(compose, G == [a-[d], b-[], c-[], d-[]]) :- diamond(D), compose(D, D, G).
test(union, G == [a-[b,c], b-[], c-[]]) :- ugraph_union([a-[b], b-[]], [a-[c], c-[]], G).
test(reachable, Vs == [b,d]) :- diamond(D), reachable(b, D, Vs).
test(reachable_from_nowhere, fail) :- diamond(D), reachable(z, D, _).
test(closure, G == [a-[a,b,c], b-[a,b,c], c-[]]) :- transitive_closure([a-[b], b-[a,c], c-[]], G).
test(connect, G == [0-[a,b], a-[], b-[]]) :- connect_ugraph([a-[], b-[]], 0, G).
test(top_sort, L == [a,c,b]) :- top_sort([a-[b], b-[], c-[b]], L).
test(top_sort_tail, L == [a,b|T]) :- top_sort([a-[b], b-[]], T, L).
test(top_sort_cycle, fail) :- top_sort([a-[b], b-[c], c-[b]], _).
test(layers, L == [[a], [b,c], [d]]) :- diamond(D), ugraph_layers(D, L).

:- end_tests(ugraphs).
