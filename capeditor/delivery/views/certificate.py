from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from capeditor.alerts import signing


@require_safe
def certificate(request: HttpRequest) -> HttpResponse:
    headers = {"Access-Control-Allow-Origin": "*", "Cache-Control": "no-cache"}
    if pem := signing.certificate():
        return HttpResponse(pem, content_type="application/x-pem-file", headers=headers)
    notice = _("This service has no signing certificate.")
    return HttpResponse(notice, "text/plain; charset=utf-8", status=404, headers=headers)
