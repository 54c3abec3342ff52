"""Claims about trellises, and the checks that decide them."""
