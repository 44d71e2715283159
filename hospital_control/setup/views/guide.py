from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from hospital_control.accounts.models import Grant
from hospital_control.web.pages import page


@page()
def index(request: HttpRequest, grant: Grant) -> HttpResponse:
    return render(request, "setup/base.html")
