"""The ways in which an iteration may rebuild, and how often each is drawn."""

from solver.engine.jit import compiled, inlined
from solver.engine.search.chance import below, between, happens
from solver.engine.search.facts import Facts
from solver.engine.search.workspace import Workspace

# In the dearest trips for a compartment's worth: so much that no saving outweighs a shortfall.
_SHORTFALL_PRICE = 1e4
_UNMET_FACTOR = 1e3
_FORESIGHT_DAYS = 14.0
# A station that pays for little more than its own room is served just in time.
_PLAIN_SHARING = 0.95


@inlined
def set_plain_style(facts: Facts, work: Workspace) -> None:
    """For the first plan and the last look round: the whole horizon, and no whims."""
    style = work.style
    style.first_day, style.last_day = 0, facts.days - 1
    style.shortfall_price = _SHORTFALL_PRICE * facts.dearest_trip / facts.drop_size
    style.unmet_price = _UNMET_FACTOR * style.shortfall_price
    style.sharing, style.foresight = _PLAIN_SHARING, _FORESIGHT_DAYS
    style.shift_share, style.vehicle_share = 1.0, 1 / facts.days
    style.noise = style.blink = style.whim = style.splitting = 0.0
    style.most_drops = facts.sizes.shape[1]
    style.seeks_pairs = style.spreads_payload = style.ignores_time = False
    style.heeds_deadlines = True


@compiled
def vary_style(facts: Facts, work: Workspace, is_short: bool) -> None:
    style, dice = work.style, work.dice
    style.sharing = max(0.0, between(dice, -0.15, 0.8))
    style.shift_share = dice.random() if happens(dice, 0.05) else 1.0
    style.vehicle_share = dice.random() if happens(dice, 0.3) else 1.0
    style.noise = between(dice, 0.0, 0.15)
    style.blink = 0.02
    style.splitting = 0.5
    style.foresight = between(dice, 0.0, 2 * _FORESIGHT_DAYS)
    style.seeks_pairs = happens(dice, 0.7)
    style.spreads_payload = happens(dice, 0.3)
    # Whims seldom pay, but they put every load within reach, which small problems have time for.
    if happens(dice, 0.3 if is_short else 0.02 + 1 / (1 + len(facts.sites) * facts.days)):
        style.whim, style.blink = dice.random(), between(dice, 0.0, 0.4)
        style.most_drops = 1 + below(dice, 2 * style.most_drops)
    # Where roads are missing, a trip may be possible only with all of its stops.
    style.ignores_time = facts.lacks_roads and happens(dice, 0.05)
    # Of rivals for an early stop, one must sometimes give way.
    style.heeds_deadlines = len(facts.deadlines) == 0 or happens(dice, 0.8)
    # Where trucks are scarce, a station must sometimes leave one to a station in greater need.
    if is_short and happens(dice, 0.3):
        style.shortfall_price = 10 ** between(dice, -1.5, 1.0) * facts.trip_cost / facts.drop_size
        style.unmet_price = style.shortfall_price * 10 ** between(dice, 0.0, 3.0)
