from django.db import models


class Guesser(models.Model):
    """Somewhere that wrong passwords have lately come from."""

    key = models.CharField(primary_key=True, max_length=64)
    guesses = models.PositiveIntegerField(default=0)
    next_turn_at = models.DateTimeField(db_index=True)

    def __str__(self) -> str:
        return self.key
