"""Working the call list, as a person does."""


def lines(person, crash):
    return [each for each in person.client.get(f"/{crash}").context["tasks"] if each.hospital]


def press(person, line, label, **values):
    [url] = [each.url for each in line.offers if each.label == label]
    assert person.client.post(url, values).status_code == 204


def line_of(person, crash, hospital):
    return next(each for each in lines(person, crash) if each.hospital == hospital)
