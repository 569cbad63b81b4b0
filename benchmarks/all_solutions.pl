% findall, bagof and setof: groups the multiplication table by product.

top :-
    findall(Product-Factors, bagof(A*B, entry(A, B, Product), Factors), Groups),
    length(Groups, Distinct), Distinct == 800,
    setof(Ways-Product, Factors^( member(Product-Factors, Groups), length(Factors, Ways) ), Ranked),
    last(Ranked, Best), Best == 12-360.

entry(A, B, Product) :- between(1, 50, A), between(1, 50, B), Product is A*B.
