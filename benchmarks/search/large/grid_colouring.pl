% Four-colour a triangulated 5 x 6 grid whose four corners must also differ.
solution([V0, V1, V2, V3, V4, V5, V6, V7, V8, V9, V10, V11, V12, V13, V14,
          V15, V16, V17, V18, V19, V20, V21, V22, V23, V24, V25, V26, V27, V28, V29]) :-
    next(V0, V1), next(V1, V2), next(V2, V3), next(V3, V4), next(V0, V5),
    next(V5, V6), next(V1, V6), next(V0, V6), next(V6, V7), next(V2, V7),
    next(V1, V7), next(V7, V8), next(V3, V8), next(V2, V8), next(V8, V9),
    next(V4, V9), next(V3, V9), next(V5, V10), next(V10, V11), next(V6, V11),
    next(V5, V11), next(V11, V12), next(V7, V12), next(V6, V12), next(V12, V13),
    next(V8, V13), next(V7, V13), next(V13, V14), next(V9, V14), next(V8, V14),
    next(V10, V15), next(V15, V16), next(V11, V16), next(V10, V16), next(V16, V17),
    next(V12, V17), next(V11, V17), next(V17, V18), next(V13, V18), next(V12, V18),
    next(V18, V19), next(V14, V19), next(V13, V19), next(V15, V20), next(V20, V21),
    next(V16, V21), next(V15, V21), next(V21, V22), next(V17, V22), next(V16, V22),
    next(V22, V23), next(V18, V23), next(V17, V23), next(V23, V24), next(V19, V24),
    next(V18, V24), next(V20, V25), next(V25, V26), next(V21, V26), next(V20, V26),
    next(V26, V27), next(V22, V27), next(V21, V27), next(V27, V28), next(V23, V28),
    next(V22, V28), next(V28, V29), next(V24, V29), next(V23, V29), next(V29, V0),
    next(V25, V4), next(V29, V4), next(V25, V0), next(V29, V25), next(V4, V0).

next(red, green).
next(red, blue).
next(red, yellow).
next(green, red).
next(green, blue).
next(green, yellow).
next(blue, red).
next(blue, green).
next(blue, yellow).
next(yellow, red).
next(yellow, green).
next(yellow, blue).

solutions(4318464).

top :- findall(x, solution(_), All), length(All, N), solutions(N).
