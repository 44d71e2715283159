"""Uploading, previewing, importing and exporting a hospital list."""

import io

from django.contrib import messages
from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from apps.accounts.actors import Role
from apps.accounts.models import Grant
from apps.regions.lists.exporting import export_list
from apps.regions.lists.report import Report
from apps.regions.lists.summary import describe, groups, headline
from apps.setup.actions import lists as actions
from apps.setup.forms.lists import ReadingForm, UploadForm
from apps.setup.models import Upload
from apps.web.forms import posted, refusals_shown_in
from apps.web.pages import page


@page(Role.ADMIN)
def upload(request: HttpRequest, admin: Grant) -> HttpResponse:
    form = UploadForm(posted(request), request.FILES or None)
    if form.is_valid():
        with refusals_shown_in(form):
            return redirect("setup:preview", actions.keep_upload(admin, **form.cleaned_data).pk)
    return render(request, "setup/upload.html", {"form": form})


@page(Role.ADMIN)
def preview(request: HttpRequest, admin: Grant, upload_id: int) -> HttpResponseBase:
    kept = Upload.objects.filter(grant=admin, pk=upload_id).first()
    if kept is None:
        messages.info(request, "That file has been imported, or replaced by a later one.")
        return redirect("setup:hospitals")
    table, wish, report = actions.table_of(kept), request.POST.get("do"), None
    form = ReadingForm(table, admin.region, posted(request))
    if form.is_valid():
        with refusals_shown_in(form):
            if wish == "import" and request.POST.get("previewed") == form.fingerprint:
                report = actions.import_upload(admin, kept, table, form.reading)
                messages.success(request, f"Imported {kept}: {headline(report)}")
                has_own = admin.region.hospitals.exists()
                return redirect("setup:hospitals" if has_own else "setup:choose")
            report = actions.preview(admin, table, form.reading)
    if report and wish == "report":
        return _report_file(report)
    context = {
        "form": form,
        "report": report,
        "groups": [group for group in groups(report) if group[1]] if report else [],
        "was_not_previewed": wish == "import",
    }
    return render(request, "setup/preview.html", context)


def _report_file(report: Report) -> FileResponse:
    text = "\n".join([headline(report), *describe(report, every_row=True), ""])
    return _download(text.encode("utf-8-sig"), "import-report.txt")


@require_safe
@page(Role.ADMIN)
def export(request: HttpRequest, admin: Grant, ending: str) -> FileResponse:
    name = f"{admin.region_id}-hospitals.{ending}"
    return _download(export_list(admin.region.hospitals.order_by("name", "pk"), name=name), name)


def _download(content: bytes, name: str) -> FileResponse:
    return FileResponse(io.BytesIO(content), as_attachment=True, filename=name)
