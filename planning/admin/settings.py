from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from network.admin.base import RecordForm, SingletonAdmin
from planning.admin.solver_options import SOLVER_OPTIONS, THESIS_OPTIONS, OptionsForm
from planning.models import PlanningSettings


class SettingsForm(OptionsForm, RecordForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.show(self.instance.solver_options)


@admin.register(PlanningSettings)
class PlanningSettingsAdmin(SingletonAdmin):
    form = SettingsForm
    fieldsets = [
        (None, {"fields": ["days", "holding_cost"]}),
        ("Approval", {"fields": ["approve_automatically", "notice_minutes"]}),
        ("Steady replans", {"fields": ["change_percent", "firm_hours"]}),
        ("Solver", {"fields": SOLVER_OPTIONS}),
        ("Thesis method", {"fields": THESIS_OPTIONS, "classes": ["collapse"]}),
    ]

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        if self.has_change_permission(request):
            return self.fieldsets
        return [*self.fieldsets[:3], ("Solver", {"fields": ["options"]})]

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        obj.options = form.options.to_json_data()
        super().save_model(request, obj, form, change)
