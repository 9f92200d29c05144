from solver.engine import Options, solve


def search(scenario, iterations=4000, *, start=(), threads=1, seed=0, **callbacks):
    options = Options(method="search", iterations=iterations, threads=threads, seed=seed)
    return solve(scenario, options, start=start, **callbacks)


def objective(plan):
    return plan.kpis.unmet, plan.kpis.shortfall, plan.costs.total


def stations_by_day(trips):
    return [(trip.day, [stop.station for stop in trip.stops]) for trip in trips]
