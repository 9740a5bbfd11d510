"""The `pathens` program, or a Dask worker's preload, held back so that tests need not race it.

While the file `hold` is in the working directory, realizations take a while, and the sweep's last one never ends.
"""

import os
import time

from pathens.cli import main
from pathens.statistics.point import Point

LAST = 39


def hold_back():
    compute = Point.compute

    def slowly(point, first, stop):
        if os.path.exists("hold"):
            time.sleep(0.03 * (stop - first))
        while first <= LAST < stop and point.scenario.dynamics.population > 10 and os.path.exists("hold"):
            time.sleep(0.05)
        return compute(point, first, stop)

    Point.compute = slowly


def dask_setup(worker):
    hold_back()


if __name__ == "__main__":
    hold_back()
    main(prog_name="pathens")
