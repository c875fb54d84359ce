"""Numbers, money and facilities, written as people read them."""
