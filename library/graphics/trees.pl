% Pictures of trees, terms and proofs. Subtrees are packed as closely as their outlines allow, as
% Reingold and Tilford describe, and each parent is centred on its children.

:- module(graphics_trees, [
    tree_picture/2, tree_picture/3, term_picture/2, term_picture/3, proof_picture/2, proof_picture/3
]).

:- meta_predicate(proof_picture(0, -)).
:- meta_predicate(proof_picture(0, +, -)).

%! tree_picture(+Tree, -Picture)
%! tree_picture(+Tree, +Options, -Picture)
%  Picture shows Tree, which is node(Label, Children) or node(Label, Colour, Children). Each box is
%  named by its label. Options: direction(down or right), font_size(Size) and max_nodes(Count).
tree_picture(Tree, Picture) :-
    tree_picture(Tree, [], Picture).

tree_picture(Tree, Options, Picture) :-
    unfold(tree_node, Tree, Options, Nodes),
    draw(Nodes, Options, Picture).

tree_node(Tree, Label, Colour, Children) :-
    (   var(Tree) -> instantiation_error(Tree)
    ;   Tree = node(Label, Colour, Children) -> true
    ;   Tree = node(Label, Children) -> ( Children == [] -> shade(leaf, Colour) ; shade(branch, Colour) )
    ;   type_error(tree, Tree)
    ),
    must_be(list, Children).

%! term_picture(@Term, -Picture)
%! term_picture(@Term, +Options, -Picture)
%  Picture shows Term as a tree, with a list as one node. Options are those of tree_picture/3.
term_picture(Term, Picture) :-
    term_picture(Term, [], Picture).

term_picture(Term, Options, Picture) :-
    unfold(term_node, Term-[], Options, Nodes),
    written(Nodes, Written),
    draw(Written, Options, Picture).

term_node(Term-Ancestors, Label, Colour, Children) :-
    (   var(Term) -> Kind = variable, Label = term(Term), Parts = []
    ;   atomic(Term) -> Kind = leaf, Label = term(Term), Parts = []
    ;   member(Ancestor, Ancestors), same_term(Ancestor, Term) -> Kind = remark, Label = cycle, Parts = []
    ;   is_list(Term) -> Kind = branch, Label = '[ ]', Parts = Term
    ;   Term = [Head|Tail] -> Kind = branch, Label = '[ | ]', Parts = [Head, Tail]
    ;   Kind = branch, Label = term(Name), Term =.. [Name|Parts]
    ),
    shade(Kind, Colour),
    maplist(below([Term|Ancestors]), Parts, Children).

below(Ancestors, Term, Term-Ancestors).

%! proof_picture(:Goal, -Picture)
%! proof_picture(:Goal, +Options, -Picture)
%  Calls Goal, and Picture shows the proof of each answer. Options are those of tree_picture/3.
proof_picture(Goal, Picture) :-
    proof_picture(Goal, [], Picture).

proof_picture(Goal, Options, Picture) :-
    proof_tree(Goal, Proof),
    unfold(proof_node, Proof, Options, Nodes),
    written(Nodes, Written),
    draw(Written, Options, Picture).

proof_node(Proof, term(Goal), Colour, Premises) :-
    tree_node(Proof, Goal, Colour, Premises).

shade(branch, '#dbe8fb').
shade(leaf, '#ddf1e0').
shade(variable, '#fdeccb').
shade(remark, '#eceef1').

% Builds the tree that call(Expand, Seed, Label, Colour, Seeds) describes. It goes level by level, so that
% what is cut from a huge or endless tree is what lies deepest.
unfold(Expand, Seed, Options, Root) :-
    option(max_nodes(Limit), Options, 500),
    must_be(positive_integer, Limit),
    Room is Limit - 1,
    expand([Seed-Root|Back], Back, Room, Expand).

expand(Queue, Back, _, _) :- Queue == Back, !.
expand([Seed-node(Label, Colour, Children)|Queue], Back0, Room0, Expand) :-
    call(Expand, Seed, Label, Colour, Seeds),
    admit(Seeds, Children, Room0, Room, Back0, Back),
    expand(Queue, Back, Room, Expand).

admit([], [], Room, Room, Back, Back).
admit([Seed|Seeds], [Child|Children], Room0, Room, Back0, Back) :-
    (   Room0 =:= 0
    ->  shade(remark, Colour), Child = node('...', Colour, []), Children = [], Room = 0, Back = Back0
    ;   Back0 = [Seed-Child|Back1], Room1 is Room0 - 1, admit(Seeds, Children, Room1, Room, Back1, Back)
    ).

% Each label term(Term) becomes text, with one letter for a variable wherever it occurs.
written(Nodes, Written) :-
    copy_term_nat(Nodes, Copy),
    numbervars(Copy, 0, _),
    write_labels(Copy, Written).

write_labels(node(Label, Colour, Children), node(Text, Colour, Written)) :-
    (   Label = term(Term)
    ->  format(atom(Whole), '~W', [Term, [quoted(true), numbervars(true), spacing(next_argument), max_depth(12)]]),
        (   sub_atom(Whole, 0, 57, After, Start), After > 3 -> atom_concat(Start, '...', Text) ; Text = Whole )
    ;   Text = Label
    ),
    maplist(write_labels, Children, Written).

% Layout is in two directions: across the levels, which is breadth, and from one to the next, which is depth.
draw(Nodes, Options, Picture) :-
    option(direction(Direction), Options, down),
    must_be(atom, Direction),
    (   memberchk(Direction, [down, right]) -> true ; domain_error(direction, Direction) ),
    option(font_size(Size), Options, 15),
    Style = style(Direction, Size),
    place(Style, Nodes, subtree(Root, Left, _, Levels)),
    foldl(leftmost, Left, 0-0, _-Least),
    Breadth is Size - Least,
    phrase(branch(Root, Breadth, Size, Levels, Style), Shapes),
    Picture = font_size(Size, align(centre, Shapes)).

leftmost(Step, Edge0-Least0, Edge-Least) :-
    Edge is Edge0 + Step,
    Least is min(Least0, Edge).

oriented(down, Breadth, Depth, Breadth, Depth).
oriented(right, Breadth, Depth, Depth, Breadth).

% Left and Right are the subtree's outlines: for each level, how far its edge lies from the edge on the
% level above. An outline then moves by a change to its first element, and shares its tail with the
% outline that it came from, which makes the whole layout linear. Levels are the depths of the levels.
place(Style, node(Label, Colour, Children), subtree(Box, [Start|Left], [Half|Right], [Depth|Levels])) :-
    Style = style(Direction, Size),
    picture_bounds(font_size(Size, text(0, 0, Label)), rectangle(_, _, TextWidth, TextHeight)),
    Height is 2 * ceiling((max(TextHeight, 1.25 * Size) + 0.6 * Size) / 2),
    Width is max(Height, 2 * ceiling((TextWidth + 1.2 * Size) / 2)),
    oriented(Direction, Breadth, Depth, Width, Height),
    Half is Breadth // 2,
    Start is -Half,
    Box = box(Label, Colour, Width, Height, Offsets),
    maplist(place(Style), Children, Subtrees),
    (   Subtrees = [subtree(First, Left0, Right0, Levels0)|Others]
    ->  foldl(pack(Size), Others, Shifts, row(Left0, Right0, Levels0, 0), row(Left1, Right1, Levels, Last)),
        Middle is Last // 2,
        maplist(centred(Middle), [0-First|Shifts], Offsets),
        moved(Left1, Half - Middle, Left),
        moved(Right1, -Half - Middle, Right)
    ;   Offsets = [], Left = [], Right = [], Levels = []
    ).

centred(Middle, Shift-Box, Offset-Box) :- Offset is Shift - Middle.

moved([Step0|Steps], By, [Step|Steps]) :- Step is Step0 + By.

% Puts a subtree at the end of a row, Shift from the row's first.
pack(Size, subtree(Box, Left1, Right1, Levels1), Shift-Box, row(Left0, Right0, Levels0, _), Row) :-
    overlap(Right0, Left1, 0, 0, Overlap),
    Shift is Overlap + ceiling(0.7 * Size),
    overlay(Left0, Left1, Shift, Left),
    moved(Right1, Shift, Moved),
    overlay(Moved, Right0, 0, Right),
    deepest(Levels0, Levels1, Levels),
    Row = row(Left, Right, Levels, Shift).

overlap([Right|Rights], [Left|Lefts], Here0, Most0, Most) :- !,
    Here is Here0 + Right - Left,
    Most1 is max(Most0, Here),
    overlap(Rights, Lefts, Here, Most1, Most).
overlap(_, _, _, Most, Most).

% The near outline as far as it goes, and then the far one, whose edge is Gap further on.
overlay(Near, [], _, Near) :- !.
overlay([], Far, Gap, Outline) :- moved(Far, Gap, Outline).
overlay([Step|Near], [Other|Far], Gap0, [Step|Outline]) :-
    Gap is Gap0 + Other - Step,
    overlay(Near, Far, Gap, Outline).

deepest([], Levels, Levels) :- !.
deepest(Levels, [], Levels) :- !.
deepest([One|Ones], [Other|Others], [Level|Levels]) :-
    Level is max(One, Other),
    deepest(Ones, Others, Levels).

% The shapes of a subtree whose root is centred on Breadth and starts at Depth.
branch(box(Label, Colour, Width, Height, Children), Breadth, Depth, [Level|Levels], Style) -->
    { Style = style(Direction, Size),
      oriented(Direction, Own, Length, Width, Height),
      Start is Breadth - Own // 2,
      oriented(Direction, Start, Depth, X, Y),
      Centre is X + Width // 2,
      Baseline is round(Y + 1.27 * Size),
      Rounding is 0.45 * Size,
      Exit is Depth + Length,
      Fork is Depth + Level,
      Next is Fork + round(2.2 * Size) },
    [ named(Label, [ fill(Colour, stroke(rgba(30, 50, 80, 0.3), rectangle(X, Y, Width, Height, Rounding))),
                     colour('#1d2733', text(Centre, Baseline, Label))
                   ]) ],
    children(Children, link(Breadth, Exit, Fork, Next), Levels, Style).

children([], _, _, _) --> [].
children([Offset-Box|Children], Link, Levels, Style) -->
    { Link = link(From, Exit, Fork, Next),
      Style = style(Direction, _),
      To is From + Offset,
      Bend is (Fork + Next) / 2,
      maplist(oriented(Direction), [From, From, From, To, To], [Exit, Fork, Bend, Bend, Next],
              [X0, X1, X2, X3, X4], [Y0, Y1, Y2, Y3, Y4]) },
    [stroke('#8793a3', 1.4, path([move(X0, Y0), line(X1, Y1), curve(X2, Y2, X3, Y3, X4, Y4)]))],
    branch(Box, To, Next, Levels, Style),
    children(Children, Link, Levels, Style).
