from django.dispatch import Signal

# Sent once by `serve`, with `url` and `stdout`, so that an app above this one can print a line.
about_to_serve = Signal()

# Sent about twice a second by each web process, so receivers must be quick and idempotent.
ticked = Signal()
