"""Scratch tables for planning one station. Tanks count from 0 within it here."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from solver.engine.search.facts import Facts
from solver.engine.search.records import Ints, Table, columns, new_record, new_table
from solver.engine.search.roster import Roster, new_roster

TUNE = np.zeros(40)
TUNE[:15] = [0.4, 8, 0.6, 0.1, 0.5, 0.03, 0.5, 3, -0.3, 0.9, 0.2, 0.1, 0.02, 0.5, 0.05]
TUNE[30:35] = [0.05, 0.002, 0.7, 0.7, 10]

BEAM_WIDTH = 12
MOST_OFFERS = 8

NEW = -1
NO_OFFER = -1


class Style:
    """How one iteration rebuilds. Drawing it afresh each time is what varies the plans."""

    first_day: int
    last_day: int
    guidance: float
    unmet_price: float
    shortfall_price: float
    sharing: float  # how far a new trip's cost is left to the stations that may yet join it
    vehicle_share: float  # how much of the cost of one more vehicle is charged
    noise: float
    blink: float  # the chance of overlooking an offer
    foresight: float  # the days of sales that a compartment is chosen to cover
    whim: float  # the days by which a tank's urgency may be misjudged
    splitting: float  # the chance that a station with several visits a day tries to use them
    spreads_payload: bool
    ignores_time: bool
    opens_trips: bool


class Outlook:
    """A tank on a day, given the drops that the station already has."""

    least: float  # that day's drops, if all are cut to their minimum
    most: float
    ceiling: float  # the highest morning stock that leaves room for later drops
    enough: float  # the lowest morning stock that needs no new drop ever again
    enough_at_night: float
    low_morning: float
    bias: float
    horizon: float


class Offer:
    """A place for a stop. With `stop` NEW it is on a new trip, and likewise with `route`."""

    kind: int
    route: int
    trip: int
    stop: int
    free: int
    spare_kg: float
    volume: float
    cost: float


class Level:
    """The stocks that a tank can have, as its part-filled compartments hold less or more."""

    low: float
    high: float


class Label:
    """One way to supply the station up to some day."""

    cost: float  # infinite where there is no label
    owed: float  # what it must still get before the horizon ends
    last_visit: int
    parent: int
    offer: int
    drops: int


class Workspace(NamedTuple):
    dice: Generator
    style: Style
    outlook: Table[Outlook]  # by day and tank
    offers: Table[Offer]  # by day, with one more row for the offer being weighed
    offer_counts: Ints
    labels: Table[Label]  # by the days gone by, and bucket
    levels: Table[Level]  # by the days gone by, bucket and tank
    morning: Table[Level]  # by tank, while a load is put together
    hold: Offer  # what is left of an offer, likewise
    candidates: Roster  # the routes that are asked for an offer
    tune: object


def new_workspace(facts: Facts, routes: int, dice: Generator) -> Workspace:
    tanks = int(columns(facts.sites)["tanks"].max())
    return Workspace(
        dice=dice,
        style=new_record(Style),
        outlook=new_table(Outlook, facts.days, tanks),
        offers=new_table(Offer, facts.days, MOST_OFFERS + 1),
        offer_counts=np.zeros(facts.days, np.int64),
        labels=new_table(Label, facts.days + 1, BEAM_WIDTH),
        levels=new_table(Level, facts.days + 1, BEAM_WIDTH, tanks),
        morning=new_table(Level, tanks),
        hold=new_record(Offer),
        candidates=new_roster(routes),
        tune=TUNE,
    )
