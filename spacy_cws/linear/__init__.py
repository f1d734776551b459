"""The structures that a linear model scores and decodes: the lattice of cuts, and a chain of labels."""
