"""Step 9: join the tracks of every block, column and sheet into the table that the user gets."""

import pandas as pd

from .._table_checks import reader_doubts


def join(parts: list[pd.DataFrame], notes: list[str]) -> pd.DataFrame:
    """Keep the file's IDs if they tell the tracks apart. Otherwise number the tracks afresh."""
    for part in parts:
        if _measures(part) != _measures(parts[0]):
            sides = [f"{one['origin'].iloc[0]} has {_measures(one)}" for one in (parts[0], part)]
            raise ValueError(f"{', but '.join(sides)}: give all tracks the same columns and units")
    spots = pd.concat(parts, ignore_index=True)
    numbers, origins = pd.factorize(spots["origin"])
    table = spots.filter(["t", "x", "y"])
    table.insert(0, "track", numbers)
    ids = spots["id"] if all("id" in part for part in parts) else pd.Series([0])
    if ids.dtype == object:  # whole numbers in one part may meet names in another
        ids = ids.astype(str)
    if ids.nunique() < len(origins):
        table["origin"] = spots["origin"].astype(str)
    elif "id" in spots:
        table["track"] = ids
    table = table.sort_values(["track", "t"])

    unread = spots.columns.difference([*table, "id", "origin"])
    axes = {name: spots[name].to_numpy()[table.index] for name in unread}
    notes += filter(None, reader_doubts(table, axes))
    table.attrs = parts[0].attrs
    return table.reset_index(drop=True)


def _measures(part: pd.DataFrame) -> str:
    time, length = (unit or "no unit" for unit in part.attrs.values())
    return f"t in {time}, and {'x and y' if 'y' in part else 'x'} in {length}"
