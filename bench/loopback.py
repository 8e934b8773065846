"""A Dask cluster on this machine that no other can reach, for the benchmarks and the tests."""
from typing import Any

from distributed import LocalCluster, Nanny

HOST = "127.0.0.1"


class _WithoutDashboard(Nanny):  # type: ignore[misc]
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **{**options, "dashboard": False})


def cluster(workers: int, memory_limit: str = "4GB") -> LocalCluster:
    """Worker processes of one thread. With no dashboard address, Dask would still serve HTTP, on every interface."""
    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        memory_limit=memory_limit,
        host=HOST,
        dashboard_address=f"{HOST}:0",
        worker_dashboard_address=f"{HOST}:0",
        scheduler_kwargs={"dashboard": False},
        worker_class=_WithoutDashboard,
    )
