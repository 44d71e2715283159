"""Log lines that say where something failed, and never with what data."""

import logging
import traceback


class DiscreetFormatter(logging.Formatter):
    """Leaves out what an exception says, and the values in a request's path.

    A database quotes the row that it refuses, and some paths are one-time links.
    """

    def format(self, record: logging.LogRecord) -> str:
        message = record.getMessage()
        request = getattr(record, "request", None)
        if path := getattr(request, "path", None):
            match = getattr(request, "resolver_match", None)
            logged = path.encode("unicode_escape").decode()
            message = message.replace(logged, f"/{match.route}" if match else "an unknown path")
        error = record.exc_info[1] if record.exc_info else None
        if error and error.args:
            message = message.replace(repr(error), type(error).__name__)
            message = message.replace(str(error), "…") if str(error) else message
        head = f"{self.formatTime(record)} {record.levelname} {record.name}: {message}"
        return "\n".join([head, *map(_trace, _causes_first(error))])


def _causes_first(error: BaseException | None) -> list[BaseException]:
    chain: list[BaseException] = []
    while error and error not in chain:
        chain.insert(0, error)
        error = error.__cause__ or error.__context__
    return chain


def _trace(error: BaseException) -> str:
    frames = "".join(traceback.format_tb(error.__traceback__))
    kind = f"{type(error).__module__}.{type(error).__qualname__}".removeprefix("builtins.")
    return f"Traceback (most recent call last):\n{frames}{kind}"
