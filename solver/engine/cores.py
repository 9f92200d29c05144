"""How many cores this process can use, given its CPU affinity and its container's CPU quota."""

import math
import os
from collections.abc import Iterator
from pathlib import Path

_PROC = Path("/proc/self")


def available_cores() -> int:
    """The number of threads that can run at once. A quota of 1.5 cores counts as 2."""
    has_affinity = hasattr(os, "sched_getaffinity")
    cores = len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1
    return math.ceil(min([cores, *map(_quota, control_groups("cpu"))]))


def control_groups(controller: str) -> Iterator[Path]:
    """The folders of this process's control group and of its parents, which limit it too."""
    groups = {}
    for line in read_if_there(_PROC / "cgroup").splitlines():
        _, controllers, path = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            groups["cgroup" if controllers else "cgroup2"] = Path(path)
    for line in read_if_there(_PROC / "mountinfo").splitlines():
        _, _, _, root, mount_point, *_, file_system, _, _ = line.split(" ")
        # A container may see only its own part of the tree, which starts at `root`.
        if (group := groups.get(file_system)) and group.is_relative_to(root):
            inner = group.relative_to(root)
            yield from (mount_point / folder for folder in (inner, *inner.parents))


def _quota(group: Path) -> float:
    """A control group's quota in cores, from the files of version 2 or else of version 1."""
    figures = read_if_there(group / "cpu.max").split() or [
        read_if_there(group / name).strip() for name in ("cpu.cfs_quota_us", "cpu.cfs_period_us")
    ]
    if not all(map(str.isdigit, figures)):  # "max" and "-1" mean no limit
        return math.inf
    return int(figures[0]) / int(figures[1])


def read_if_there(path: Path) -> str:
    try:
        return os.fsdecode(path.read_bytes())
    except OSError:
        return ""
