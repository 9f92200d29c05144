"""Other packages' admin pages: restyled for unfold, or taken away."""

import django_q.admin  # noqa: F401  (registers what is unregistered below)
from django.apps import apps
from django.contrib import admin
from django.contrib.auth import admin as auth_admin
from django.contrib.auth.models import Group, User
from unfold import forms
from unfold.admin import ModelAdmin

# Runs are the record of what the queue did.
for model in filter(admin.site.is_registered, apps.get_app_config("django_q").get_models()):
    admin.site.unregister(model)
admin.site.unregister([Group, User])


@admin.register(User)
class UserAdmin(auth_admin.UserAdmin[User], ModelAdmin):
    form = forms.UserChangeForm
    add_form = forms.UserCreationForm
    change_password_form = forms.AdminPasswordChangeForm


@admin.register(Group)
class GroupAdmin(auth_admin.GroupAdmin, ModelAdmin):
    pass
