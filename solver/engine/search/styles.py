"""The ways in which an iteration may rebuild, and how often each is drawn."""

from solver.engine.jit import compiled, inlined
from solver.engine.search.chance import between, happens
from solver.engine.search.facts import Facts
from solver.engine.search.workspace import Workspace

# In trips for a compartment's worth: so much that no saving outweighs a shortfall.
_SHORTFALL_PRICE = 1e4
_UNMET_FACTOR = 1e3


@inlined
def set_plain_style(facts: Facts, work: Workspace, guidance: float) -> None:
    """True prices and no chance, over the whole horizon."""
    style = work.style
    style.first_day, style.last_day = 0, facts.days - 1
    style.guidance, style.vehicle_share = guidance, 1.0
    style.shortfall_price = _SHORTFALL_PRICE * facts.trip_cost / facts.drop_size
    style.unmet_price = _UNMET_FACTOR * style.shortfall_price
    style.sharing = style.noise = style.blink = style.whim = style.splitting = 0.0
    style.foresight = work.tune[7]
    style.spreads_payload = style.ignores_time = False


@compiled
def vary_style(facts: Facts, work: Workspace, is_short: bool) -> None:
    style, dice, tune = work.style, work.dice, work.tune
    style.sharing = max(0.0, between(dice, tune[8], tune[9]))
    style.vehicle_share = dice.random() if happens(dice, tune[10]) else 1.0
    style.noise = dice.random() * tune[11]
    style.blink = tune[12]
    style.splitting = 0.5
    style.foresight *= between(dice, 0.0, 2.0)
    style.spreads_payload = happens(dice, tune[13])
    if happens(dice, tune[14]):
        style.whim, style.blink = between(dice, 0.0, 4.0), between(dice, 0.0, 0.4)
    # Where roads are missing, a trip may be possible only with all of its stops.
    style.ignores_time = facts.lacks_roads and happens(dice, 0.05)
    # Where trucks are scarce, a station must sometimes leave one to a station in greater need.
    if is_short and happens(dice, 0.3):
        style.shortfall_price *= 10 ** between(dice, -5.5, -3.0)
        style.unmet_price = style.shortfall_price * 10 ** between(dice, 0.0, 3.0)
