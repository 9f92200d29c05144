"""How to plan when the forecast is wrong and tomorrow is planned again. It imports no Django."""

from planning.rolling.horizon import LOOK_AHEAD_DAYS
from planning.rolling.preparing import apply_outlooks, prepare
from planning.rolling.run_outs import late_tanks

__all__ = ["LOOK_AHEAD_DAYS", "apply_outlooks", "late_tanks", "prepare"]
