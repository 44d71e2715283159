from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from django.db import connection, transaction

from apps.notifications.models import Note


def in_another_request(work):
    def request():
        try:
            return work()
        finally:
            connection.close()

    with ThreadPoolExecutor(1) as thread:
        return thread.submit(request).result()


def test_a_request_that_fails_or_is_cut_off_leaves_nothing_to_the_next(committing_db):
    def fail():
        with suppress(KeyError), transaction.atomic():
            Note.objects.create(text="failed")
            raise KeyError

    @transaction.atomic
    def be_cut_off():
        Note.objects.create(text="cut off")
        connection.close()

    for work in (fail, be_cut_off, transaction.atomic(lambda: Note.objects.create(text="kept"))):
        in_another_request(work)

    assert [note.text for note in Note.objects.all()] == ["kept"]
