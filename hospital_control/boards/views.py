from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from hospital_control.accounts.actors import Role
from hospital_control.accounts.models import Grant
from hospital_control.web.pages import page


@page()
def home(request: HttpRequest, grant: Grant) -> HttpResponse:
    if grant.role == Role.ADMIN:
        return redirect("setup:index")
    if grant.role == Role.AUDITOR:
        return redirect("review:index")
    return render(request, "web/base.html")
