from django.urls import path

from capeditor.accounts.views import account, passwords, sign_in

app_name = "accounts"
urlpatterns = [
    path("sign-in/", sign_in.sign_in, name="sign_in"),
    path("sign-in/code/", sign_in.enter_code, name="enter_code"),
    path("sign-out/", sign_in.sign_out, name="sign_out"),
    path("first-admin/<token>/", sign_in.first_admin, name="first_admin"),
    path("account/", account.account, name="account"),
    path("account/second-factor/", account.enrol, name="enrol"),
    path("account/second-factor/codes/", account.renew_codes, name="renew_codes"),
    path("account/second-factor/off/", account.remove_second_factor, name="remove_second_factor"),
    path("password/", passwords.ChangePassword.as_view(), name="change_password"),
    path("password/forgotten/", passwords.forgotten_password, name="forgotten_password"),
    path(
        "password/reset/<uidb64>/<token>/", passwords.ResetPassword.as_view(), name="reset_password"
    ),
]
