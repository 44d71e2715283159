"""What a set-up page asks for. The rules are in the actions."""
