"""Linear algebra over GF(2), and Pauli words."""
