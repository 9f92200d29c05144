from django.apps import AppConfig
from django.db.models.signals import post_migrate

from solver.signals import run_finished, run_solved


class PlanningConfig(AppConfig):
    name = "planning"

    def ready(self) -> None:
        from network.models.base import renaming
        from planning.lifecycle.renaming import refuse_while_under_way
        from planning.nightly.opening import install_schedule
        from planning.replanning import prepare_to_store, store_result

        renaming.connect(refuse_while_under_way)
        run_solved.connect(prepare_to_store)
        run_finished.connect(store_result)
        post_migrate.connect(install_schedule, sender=self)
