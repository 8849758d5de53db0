"""The progress bar that long jobs share."""

from typing import Any

from tqdm import tqdm

QUIET_SECONDS = 2  # a shorter job shows no bar unless asked


def progress_bar(total: float, unit: str, wanted: bool | None) -> Any:
    """Return a bar. With `wanted` None it appears late, and heeds TQDM_DISABLE."""
    choice: dict[str, Any] = {"delay": QUIET_SECONDS} if wanted is None else {"disable": not wanted}
    return tqdm(
        total=total,
        unit=unit,
        unit_scale=total > 10**4,
        leave=bool(wanted),
        mininterval=0.5,
        **choice,
    )
