"""Tables: rows of fields, which have no mark that says what they mean.

`rows` cuts the text, `top` and `counts` find what stands above the data, and `ends` weighs
which columns hold the edges. `reader` sets that against the other readings of a table, such as a
matrix, and takes the one that is clearly best or refuses. `edges` then reads an edge a row.
"""
