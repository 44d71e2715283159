from django.db import models


class Reply(models.Model):
    """The first answer to a request that came with an idempotency key.

    An answer may repeat patient details, so it expires, and is erased with its incident's.
    """

    key = models.CharField(primary_key=True, max_length=64)
    request_hash = models.CharField(max_length=64)
    body = models.TextField(blank=True)
    incident = models.BigIntegerField(null=True, db_index=True)
    expires_at = models.DateTimeField(db_index=True)

    def __str__(self) -> str:
        return self.key
