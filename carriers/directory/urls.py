from django.urls import path

from carriers.directory import views

urlpatterns = [
    path("welcome/<key>/", views.FirstUser.as_view(), name="first_user"),
    path("password/", views.PasswordReset.as_view(), name="admin_password_reset"),
    path("password/sent/", views.PasswordResetSent.as_view(), name="password_reset_done"),
    path("password/set/", views.PasswordResetComplete.as_view(), name="password_reset_complete"),
    path("password/<uidb64>/<token>/", views.PasswordResetConfirm.as_view(), name="password_reset_confirm"),
]
