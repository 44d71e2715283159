"""`installed` is for real use. `demo` and `scratch` each bring a database of their own."""
