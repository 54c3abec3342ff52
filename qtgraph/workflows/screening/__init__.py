"""The search for codes: conditions, the candidates of a family, and what is found."""
