"""The built-in sources: the claims of each, and the quantities that were made for them."""
