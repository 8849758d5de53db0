"""What is known of each tracking program's columns. There is only data here.

The patterns match a heading's name: its letters and digits, in lower case, without the unit. A
pattern may add the unit in brackets. Where a role has several, the first that matches wins.
"""

TRACK_WORDS = "track|trace|traj|trajectory|particle|molecule|walker"
# These also name one track in a title or a wide table's heading, as in "Motor 2"
OBJECT_WORDS = f"{TRACK_WORDS}|mol|motor|bead|spot|object|filament"
GROUP_WORDS = (
    "movie|video|film|file|image|stack|series|kymo|kymograph|source|dataset|experiment|exp|run"
    "|trial|sample|replicate|rep|condition|well|cell|cluster|channel|roi|fov|field|fieldofview"
    "|scene|acquisition|(?:stage|xy)?pos(?:ition)?"
)
ID_WORDS = "id|n|no|nr|number|idx|index|name"
UNITS = r"s|sec|seconds?|ms|min|h|frames?|[nuµμm]?m|microns?|px|pixels?"
DEGREE = "(o|[^a-z]{0,3})"  # whatever an encoding has left of the ° in "n°"

COLUMNS = {
    "track": (f"({TRACK_WORDS})({ID_WORDS})?", "t?id"),
    "t": ("t|time|positiont",),
    "frame": ("frame(s|no|number)?",),
    "x": ("x|pos(ition)?x|xpos(ition)?", "pos(ition)?"),
    "y": ("y|pos(ition)?y|ypos(ition)?",),
    "group": (f"({GROUP_WORDS})({ID_WORDS}|path|file)?",),
}
# A program's own words: a role, its pattern, and a heading without which it may mean anything
OWN_COLUMNS = (
    ("frame", r"time\(pixels\)", r"coordinate\(pixels\)"),  # pylake
    ("x", r"coordinate\(pixels\)", r"time\(pixels\)"),
    ("track", f"trackn{DEGREE}", f"slice(n{DEGREE})?"),  # Manual Tracking
    ("frame", f"slice(n{DEGREE})?", f"track(n{DEGREE})?"),
    ("group", "cid", "tid"),  # MTrackJ
)
# TrackMate shuffles its rows, so there time that runs back is no sign of a new track.
TRACKMATE = {"trackid", "positionx", "positiont"}
