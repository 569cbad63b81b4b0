% Writing terms in the ISO dialect.

:- begin_tests(writing).

:- dynamic(user:portray/1).

shown(Term, Options, Text) :-
    with_output_to(atom(Text), write_term(Term, Options)).

writes(1 - (2 - 3) - 4, '1-(2-3)-4').
writes(1 - -2, '1- -2').
writes(-(7), '- (7)').
writes(-(-(x)), '- -x').
writes(-(7) ^ 2, '(- (7))^2').
writes(\+ (x, y), '\\+ (x,y)').
writes(x = (\+ y), 'x=(\\+y)').
writes(x is -1, 'x is -1').
writes(x mod (y + 1), 'x mod (y+1)').
writes(g((x :- y), (x, y), -, (-) / 2), 'g((x:-y),(x,y),-,(-)/2)').
writes([x, 'Y'|z], '[x,''Y''|z]').
writes({x, y}, '{x,y}').
writes(['', '.', ',', '|', [], 'a\nb\\', '\x1\'], '['''',''.'','','',''|'',[],''a\\nb\\\\'',''\\x1\\'']').
writes(親子('波平', '。'), '親子(波平,''。'')').
writes(mode(x) - mode, 'mode(x)-mode').
writes(dynamic(-1), 'dynamic(-1)').
writes([1.0, 0.1, -0.0, 1.0e15, 1.5e-7, 2r3], '[1.0,0.1,-0.0,1.0e+15,1.5e-7,2r3]').

test(writeq, [forall(writes(Term, Expected)), true(Text-Back == Expected-Term)]) :-
    with_output_to(atom(Text), writeq(Term)),
    term_to_atom(Back, Text).

under([], g('A b', '$VAR'(1)), 'g(A b,$VAR(1))').
under([numbervars(true)], '$VAR'(1) + '$VAR'(27) + '$VAR'(x), 'B+B1+ $VAR(x)').
under([ignore_ops(true)], [1 + {x}], '.(+(1,{}(x)),[])').
under([variable_names(['P'=P, 'Q'=P, 'R'=1])], g(P), 'g(P)').
under([max_depth(3)], [1, 2, 3, 4], '[1,2|...]').
under([max_depth(2)], g(h(i), j), 'g(h(...),j)').
under([spacing(next_argument)], g([1, 2], x + y), 'g([1, 2], x+y)').
under([priority(400)], x + y, '(x+y)').
under([fullstop(true), nl(true)], #, '# .\n').

test(options, [forall(under(Options, Term, Expected)), true(Text == Expected)]) :-
    shown(Term, Options, Text).

refused([quoted(maybe)], domain_error(write_option, quoted(maybe))).
refused([colour], domain_error(write_option, colour)).
refused([max_depth(-1)], domain_error(write_option, max_depth(-1))).
refused([variable_names([x])], domain_error(write_option, variable_names([x]))).
refused([variable_names([_=_])], instantiation_error).
refused([quoted(_)], instantiation_error).
refused(none, type_error(list, none)).

test(bad_options, [forall(refused(Options, Expected)), true(Error == Expected)]) :-
    catch(shown(x, Options, _), error(Error, _), true).

test(input_stream, error(permission_error(output, stream, user_input))) :-
    write(user_input, x).

test(variables_keep_their_identity, Back =@= g(X, _, X)) :-
    term_to_atom(g(P, _, P), Text),
    term_to_atom(Back, Text).

test(cyclic_term, Text == '@(g(_S1),[_S1=[1,2|_S1]])') :-
    List = [1, 2|List],
    shown(g(List), [], Text).

test(cyclic_term_to_a_depth, Text == 'g(g(...))') :-
    Term = g(Term),
    shown(Term, [max_depth(2)], Text).

test(display, Text == '+(A,[1])') :-
    with_output_to(atom(Text), display('A' + [1])).

test(portray, [setup(assertz((user:portray(secret(_)) :- write(***)))), cleanup(retractall(user:portray(_))),
               true(Text-Formatted == 'g(''A'',[***],B)'-'  ***')]) :-
    with_output_to(atom(Text), print(g('A', [secret(1)], '$VAR'(1)))),
    format(atom(Formatted), '~t~p~5|', [secret(2)]).

:- end_tests(writing).
