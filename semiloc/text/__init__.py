"""Languages, and numbers, money and facilities written as people read them."""
