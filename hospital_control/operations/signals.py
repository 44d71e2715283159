from django.dispatch import Signal

# Sent once by `serve`, with `url` and `stdout`, so that an app above this one can print a line.
about_to_serve = Signal()
