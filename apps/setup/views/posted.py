from django.http import HttpRequest, QueryDict


def posted(request: HttpRequest) -> QueryDict | None:
    """What binds a form: nothing, unless the request is a POST."""
    return request.POST if request.method == "POST" else None
