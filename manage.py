#!/usr/bin/env python3
"""FuelIRP's commands, run from a checkout. `manage.py help` lists them."""

import os
import sys
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent
PYTHON = CHECKOUT / ".venv" / "bin" / "python"

if __name__ == "__main__":
    if sys.prefix == sys.base_prefix and PYTHON.exists():  # spares activating the environment
        os.execv(PYTHON, [PYTHON, *sys.argv])
    os.environ.setdefault("FUELIRP_DATA_DIR", str(CHECKOUT / "data"))
    try:
        from fuelirp_site.cli import main
    except ModuleNotFoundError as error:
        sys.exit(f"{error}. Run `make install` first.")
    main()
