"""The ways of saying no. Each door turns these into its own kind of answer."""


class Refusal(Exception):
    """The request is wrong. The message says why, in a sentence that a user can act on."""

    status = 400

    def __init__(self, message: str, *, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field


class Forbidden(Refusal):
    """This role may not do that."""

    status = 403


class NotFound(Refusal):
    """It does not exist, or it is not this caller's to know about."""

    status = 404


class Conflict(Refusal):
    """It would have been fine earlier, but things have moved on."""

    status = 409
