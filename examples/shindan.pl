% 自動車の故障を診断するエキスパートシステムです。一つ目の窓で質問に答えると、二つ目の窓に
% 推論の過程が現れます。画面がないときは、例の回答で診断して shindan.png に保存します。
%
%     ronri examples/shindan.pl

:- initialization(実行, main).

% 作業記憶。使い方を宣言しておくと、それぞれに合った形で格納されます。
:- dynamic(回答/2).
:- dynamic(結論/2).
:- dynamic(履歴/1).
:- dynamic(質問中/1).

property(回答(io(項目, atom, excl), io(答え, atom)), [dynamic, unit_clause]).
property(結論(io(仮説, atom, excl), io(真偽, atom)), [dynamic, unit_clause]).
property(履歴(io(項目, atom)), [dynamic, order=stack, unit_clause]).
property(質問中(io(項目, atom)), [dynamic, max=1, unit_clause]).

% 知識。条件がすべて満たされると、仮説が成り立ちます。
規則(バッテリー上がり, [始動系の異常, ライトが暗い]).
規則(セルモーターの故障, [始動系の異常, カチカチと鳴る]).
規則(ガス欠, [燃焼していない, 燃料計がゼロ]).
規則(燃料ポンプの故障, [燃焼していない, 否定(ポンプの音がする)]).
規則(点火プラグの不良, [燃焼していない, 燃料は届いている]).
規則(冷却水の不足, [エンジンがかかる, 水温が高い]).
規則(始動系の異常, [否定(セルが回る)]).
規則(燃焼していない, [セルが回る, 否定(エンジンがかかる)]).
規則(燃料は届いている, [ポンプの音がする, ガソリンの臭い]).

故障(バッテリー上がり, '充電するか、救援車につないで始動します。').
故障(セルモーターの故障, '整備工場でセルモーターを点検します。').
故障(ガス欠, '給油します。').
故障(燃料ポンプの故障, 'ヒューズを確かめ、ポンプを点検します。').
故障(点火プラグの不良, 'プラグを清掃するか、交換します。').
故障(冷却水の不足, 'エンジンが冷えてから冷却水を足します。').

質問(セルが回る, 'キーを回すと、セルモーターは回りますか。').
質問(ライトが暗い, 'ヘッドライトは、いつもより暗いですか。').
質問(カチカチと鳴る, 'キーを回すと、カチカチと鳴りますか。').
質問(エンジンがかかる, 'エンジンはかかりますか。').
質問(燃料計がゼロ, '燃料計はゼロを指していますか。').
質問(ポンプの音がする, '燃料ポンプの作動音は聞こえますか。').
質問(ガソリンの臭い, '排気口からガソリンの臭いがしますか。').
質問(水温が高い, '水温の警告灯はついていますか。').

% 推論。故障を順に検証し、成り立つか、質問が必要になったところで止まります。
% 真偽は 真、偽、未定 のどれかで、木はそう判断した根拠です。
診断(Result, node(診断, '#dbe8fb', Trees)) :-
    retractall(結論(_, _)),
    retractall(質問中(_)),
    findall(Fault, 故障(Fault, _), Faults),
    どれか(Faults, Result, Trees).

どれか([], 不明, []).
どれか([Fault|Faults], Result, [Tree|Trees]) :-
    検証(Fault, Truth, Tree),
    (   Truth == 真 -> Result = 原因(Fault), Trees = []
    ;   Truth == 未定 -> 質問中(Item), Result = 質問(Item), Trees = []
    ;   どれか(Faults, Result, Trees)
    ).

すべて([], 真, []).
すべて([Condition|Conditions], Truth, [Tree|Trees]) :-
    検証(Condition, First, Tree),
    (   First == 真 -> すべて(Conditions, Truth, Trees) ; Truth = First, Trees = [] ).

検証(Condition, Truth, node(Label, Colour, Trees)) :-
    (   ( Condition = 否定(Item) -> Wanted = いいえ ; Item = Condition, Wanted = はい ), 質問(Item, _)
    ->  照合(Item, Wanted, Truth, Label), Trees = []
    ;   結論(Condition, Truth)
    ->  atom_concat(Condition, '（既出）', Label), Trees = []
    ;   規則(Condition, Conditions),
        すべて(Conditions, Truth, Trees),
        assertz(結論(Condition, Truth)),
        Label = Condition
    ),
    色(Truth, Colour, _).

照合(Item, Wanted, Truth, Label) :-
    (   回答(Item, Answer) -> ( Answer == Wanted -> Truth = 真 ; Truth = 偽 )
    ;   assertz(質問中(Item)), Answer = '？', Truth = 未定
    ),
    format(atom(Label), "~w：~w", [Item, Answer]).

% 利用者の操作は、作業記憶だけを書き換えます。
操作(Answer) :-
    memberchk(Answer, [はい, いいえ]),
    retract(質問中(Item)),
    assertz(回答(Item, Answer)),
    asserta(履歴(Item)).
操作(戻る) :-
    retract(履歴(Item)),
    retractall(回答(Item, _)).
操作(最初から) :-
    retractall(履歴(_)),
    retractall(回答(_, _)).

実行 :-
    画面(_, Dialogue, Reasoning),
    (   catch(window_open(Dialogue, [title(故障診断), position(20, 40), fit(true)], First),
              error(existence_error(display, _), _), fail)
    ->  window_open(Reasoning, [title(推論の過程), position(400, 40), fit(true)], Second),
        対話(First, Second)
    ;   実演
    ).

対話(First, Second) :-
    window_event(_, Event),
    (   ( Event = close ; Event = key(escape, _) )
    ->  true
    ;   ( Event = click(left, _, _, ボタン(Action)) ; Event = key(Key, []), キー(Key, Action) ),
        操作(Action)
    ->  画面(_, Dialogue, Reasoning),
        window_draw(First, Dialogue),
        window_draw(Second, Reasoning),
        対話(First, Second)
    ;   対話(First, Second)
    ).

キー(y, はい).
キー(n, いいえ).
キー(backspace, 戻る).

実演 :-
    maplist(答える, [はい, いいえ, いいえ, はい, はい]),
    画面(原因(Fault), Dialogue, Reasoning),
    故障(Fault, Advice),
    format("原因は~wです。~w~n", [Fault, Advice]),
    picture_save([Dialogue, translate(360, 0, Reasoning)], [], 'shindan.png'),
    format("画面がないので、shindan.png に保存しました。~n").

答える(Answer) :-
    診断(質問(Item), _),
    質問(Item, Text),
    format("~w ~w~n", [Text, Answer]),
    once(操作(Answer)).

% 二つの窓の絵。
画面(Result, Dialogue, Reasoning) :-
    診断(Result, Tree),
    対話の絵(Result, Dialogue),
    推論の絵(Tree, Reasoning).

対話の絵(Result, colour('#1d2733', font_size(14, [Frame, Card, Buttons, Memory]))) :-
    Frame = [ fill('#f1f4f8', rectangle(0, 0, 360, 440)),
              fill('#27476e', rectangle(0, 0, 360, 52)),
              colour(white, font_size(18, bold(text(20, 33, 自動車の故障診断)))) ],
    案内(Result, Truth, Heading, Text, Actions),
    色(Truth, Colour, _),
    Card = [ fill(Colour, stroke(rgba(30, 50, 80, 0.3), rectangle(20.5, 72.5, 320, 88, 8))),
             font_size(17, bold(text(36, 106, Heading))),
             text(36, 138, Text) ],
    foldl(ボタン, Actions, Buttons, 20, _),
    findall(Item-Answer, 回答(Item, Answer), Answers),
    foldl(記憶の行, Answers, Rows, 280, _),
    Memory = [colour('#5b6877', font_size(12, text(20, 250, 作業記憶))), Rows].

案内(質問(Item), 未定, 質問, Text, [はい, いいえ, 戻る]) :- 質問(Item, Text).
案内(原因(Fault), 真, Heading, Advice, [戻る, 最初から]) :- 故障(Fault, Advice), atom_concat('原因：', Fault, Heading).
案内(不明, 偽, 原因は不明です, '整備工場に相談してください。', [戻る, 最初から]).

ボタン(Action, named(ボタン(Action), [Face, Label]), X, Next) :-
    Face = fill('#2f6fd0', rectangle(X, 178, 100, 38, 8)),
    Label = colour(white, bold(align(centre, text(X + 50, 202, Action)))),
    Next is X + 110.

記憶の行(Item-Answer, [Rule, text(20, Y, Item), align(right, bold(text(340, Y, Answer)))], Y, Next) :-
    Rule = stroke('#d5dce6', line(20, Y - 19.5, 340, Y - 19.5)),
    Next is Y + 28.

% 木が大きくなったら、窓に収まるように縮めます。
推論の絵(Tree, [fill(white, rectangle(0, 0, 600, 440)), translate(0, Top, scale(Scale, Picture)), Legend]) :-
    tree_picture(Tree, [direction(right), font_size(13)], Picture),
    picture_bounds(Picture, rectangle(_, _, Width, Height)),
    Scale is min(1, min(600 / (Width + 26), 404 / (Height + 26))),
    Top is round((404 - Scale * (Height + 26)) / 2),
    findall(Colour-Meaning, 色(_, Colour, Meaning), Keys),
    foldl(凡例, Keys, Legend, 16, _).

凡例(Colour-Meaning, [fill(Colour, stroke(rgba(30, 50, 80, 0.3), Mark)), colour('#5b6877', Text)], X, Next) :-
    Mark = rectangle(X + 0.5, 412.5, 13, 13, 3),
    Text = font_size(12, text(X + 20, 423, Meaning)),
    Next is X + 96.

色(真, '#cdeed4', 満たす).
色(偽, '#fadcd8', 満たさない).
色(未定, '#fdeeb8', 確認中).
