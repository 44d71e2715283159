"""Every Django app, and the pure packages below them."""
