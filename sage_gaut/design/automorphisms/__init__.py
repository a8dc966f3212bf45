"""Finding the sparse automorphisms of a code that exists, and choosing among them."""
