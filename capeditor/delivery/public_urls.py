from django.urls import path

from capeditor.delivery.views.certificate import certificate

app_name = "certificate"
urlpatterns = [path("cap/certificate.pem", certificate, name="pem")]
