% 家族の関係を調べます。漢字とかなは、引用符なしでアトムになります。
%
%     ronri examples/kazoku.pl

:- initialization(実行, main).

親子(源蔵, 一郎).
親子(源蔵, さくら).
親子(一郎, ケン).
親子(一郎, 美咲).
親子(さくら, ハルト).

きょうだい(X, Y) :- 親子(P, X), 親子(P, Y), X \== Y.

いとこ(X, Y) :- 親子(P, X), きょうだい(P, Q), 親子(Q, Y).

子孫(X, Y) :- 親子(X, Y).
子孫(X, Z) :- 親子(X, Y), 子孫(Y, Z).

実行 :-
    表示(源蔵, 子孫),
    表示(ケン, きょうだい),
    表示(ハルト, いとこ).

% 全角の文字は二桁と数えるので、列がそろいます。
表示(Person, Relation) :-
    findall(Other, call(Relation, Person, Other), Others),
    atomic_list_concat(Others, '、', Text),
    format("~wの~w~t~20|~w~n", [Person, Relation, Text]).
