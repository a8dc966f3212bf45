"""Tools of linear algebra: fields, polynomials, subspaces, elimination, and what makes a matrix group."""
