from network.gauges import schedule
from network.gauges.console import poll_console
from network.gauges.recording import record_poll
from network.models import Gauge, Reading
from tests.processes import eventually


def poll(gauge):
    return record_poll(gauge, poll_console(gauge.address)).last_poll


def run_schedule():
    """Call the workers' chore until no poll is under way."""
    eventually(lambda: schedule.poll_due_gauges() or not schedule._poller.under_way)


def levels():
    return list(Reading.objects.order_by("taken_at", "tank").values_list("tank__code", "level"))


def states():
    return {gauge.station.code: gauge.state for gauge in Gauge.objects.with_state()}
