"""Read particle tracks from a text table, a workbook or a DataFrame.

The folder lists the steps in order, and `all_steps` calls them. A DataFrame joins at step 5.
"""

import sys
import warnings
from os import PathLike

import pandas as pd

from ..._checks import one_of, real, whole
from .all_steps import file_tracks, table_tracks
from .records import Request
from .step1_text import File, read_texts
from .step5_cells_dataframe import from_dataframe
from .step9_result import join

MAX_WARNINGS = 10


def read_tracks(
    source: File | pd.DataFrame,
    *,
    track: str | int | None = None,
    t: str | int | None = None,
    x: str | int | None = None,
    y: str | int | None = None,
    frame_time: float | None = None,
    pixel_size: float | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    """Read tracks from a text table, an .xlsx workbook or a DataFrame.

    The tables of TrackMate, trackpy, pylake, FIESTA, MTrackJ and ImageJ's Manual Tracking need
    no keywords, nor does a plain table of times and positions. Tracks may have IDs, or stand in
    blocks, in groups of columns or on sheets of their own. IDs may start again in each movie.

    Rows may come in any order, and missing frames stay gaps. Spots with no track (an empty ID,
    or -1) or no position are dropped, with a warning. Anything else that is unclear gives a
    warning or a `ValueError` that names the file, the place and the cause. Files of over 500 MB
    are refused, as are workbooks that unpack to over 250 MB or span over ten million cells.
    Positions are taken as they stand: `estimate_transport` looks for false ones.

    Parameters
    ----------
    source
        A path, a file that is open for text or bytes, or a DataFrame.
    track, t, x, y
        A column's heading, or its number from 0, where the usual headings do not find it.
        With no header, two columns are t and x. Three or four are track, t, x and y if the
        first holds repeated labels. Otherwise three are t, x and y, and four are refused.
        A warning says how three or four were read.
    frame_time, pixel_size
        Factors for frame numbers and pixels, in units of your choice. They are not applied
        to a column for which the file gives a physical unit, unless its times only repeat
        the frame numbers.
    decimal
        ``"."`` or ``","``, if it cannot be told from the file.
    encoding
        Needed only if the file is not UTF-8, UTF-16, UTF-32 or Windows-1252.

    Returns
    -------
    pandas.DataFrame
        The columns ``track``, ``t``, ``x`` and, if there is one, ``y``, sorted by track and
        time. ``attrs["time_unit"]`` and ``attrs["length_unit"]`` are the file's units, or None.
        If the file's IDs do not tell the tracks apart, they are numbered from 0, and a last
        column, ``origin``, says where each one is in the file.
    """
    choices = {
        role: value if isinstance(value, str) else whole(role, value, 0)
        for role, value in {"track": track, "t": t, "x": x, "y": y}.items()
        if value is not None
    }
    if decimal is not None:
        one_of("decimal", decimal, (".", ","))
    scales = _scale("frame_time", frame_time), _scale("pixel_size", pixel_size)
    request = Request(choices, *scales, decimal)
    name = _name(source)
    try:
        if isinstance(source, pd.DataFrame):
            parts = table_tracks(from_dataframe(source, choices), request)
        else:
            parts = file_tracks(read_texts(source, encoding, request), request)
        table = join(parts, request.notes)
    except ValueError as error:
        # A doubt on the way here may be the true cause.
        story = [str(error), *dict.fromkeys(request.notes)][:MAX_WARNINGS]
        raise ValueError(f"{name}: {'; '.join(story)}") from None
    notes = list(dict.fromkeys(request.notes))
    if len(notes) > MAX_WARNINGS:
        notes[MAX_WARNINGS - 1 :] = ["; ".join(notes[MAX_WARNINGS - 1 :])]  # none is lost
    for note in notes:
        warnings.warn(f"{name}: {note}", stacklevel=2)
    return table


def _scale(name: str, value: float | None) -> float | None:
    return None if value is None else real(name, value, sys.float_info.min, sys.float_info.max)


def _name(source: object) -> str:
    """Return what messages call the source, if it is of a kind that can be read."""
    if isinstance(source, pd.DataFrame):
        return "the DataFrame"
    if isinstance(source, str | PathLike):
        return str(source)
    if not hasattr(source, "read"):
        raise TypeError(f"source must be a path, an open file or a DataFrame; got {source!r:.80}")
    name = getattr(source, "name", None)
    return name if isinstance(name, str) else "the open file"
