"""Tools of linear algebra: fields, subspaces, sparse elimination, and what makes a Sage matrix group."""
