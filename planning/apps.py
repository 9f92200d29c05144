from django.apps import AppConfig

from solver.signals import run_finished


class PlanningConfig(AppConfig):
    name = "planning"

    def ready(self) -> None:
        from planning.storing import store_result

        run_finished.connect(store_result)
