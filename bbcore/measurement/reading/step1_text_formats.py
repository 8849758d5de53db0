"""Name the formats that are not read, and say what to export in their place."""

import re

AS_CSV = "save the table as CSV, with the columns track, t, x and y"
AS_XLSX = "save it as .xlsx, or save the table as CSV"
UNPACK = "unpack it and read the table inside, or save the table as CSV"
TRACK_FIRST = "track its spots first, as with TrackMate, and export them as CSV"
FROM_MATLAB = f"export FIESTA's tracks as text, or use writetable to {AS_CSV}"
FROM_TRACKMATE = "open it in TrackMate, and export the table of spots as CSV"
FROM_PANDAS = f"load it with pandas and pass the DataFrame, or {AS_CSV}"

# The name of each, a pattern for its first bytes, and the cure
FORMATS = (
    ("a MATLAB .mat file", rb"MATLAB \d\.\d MAT-file", FROM_MATLAB),
    ("a MATLAB .mat file", rb"\0{4}.{2}\0\0.{2}\0{6}.\0{3}[A-Za-z]", FROM_MATLAB),
    ("an HDF5 (.h5) file", rb"\x89HDF", f"export pylake's tracks as CSV, or {AS_CSV}"),
    ("an old Excel (.xls) workbook, or a locked one", rb"\xd0\xcf\x11\xe0", AS_XLSX),
    ("an .ods, .xlsb or Numbers file", rb"PK\x03\x04.*(opendoc|xl/[\w/]+\.bin|\.iwa)", AS_XLSX),
    ("a NumPy .npy or .npz file", rb"\x93NUMPY|PK\x03\x04.*\.npy", FROM_PANDAS),
    ("a zip archive, or a damaged workbook", rb"PK(\x03\x04|\x05\x06)", UNPACK),
    ("a gzip, bzip2, xz or 7-Zip archive", rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf", UNPACK),
    ("a tar archive", rb".{256}\0ustar", UNPACK),
    ("a Parquet or Feather file", rb"PAR1[\0-\x08\x15]|ARROW1\0", FROM_PANDAS),
    ("a Python pickle", rb"\x80[\x02-\x05]", FROM_PANDAS),
    ("an SQLite database", rb"SQLite format 3", FROM_PANDAS),
    ("a TIFF, PNG or JPEG image", rb"II[*+]\0|MM\0[*+]|\x89PNG|\xff\xd8\xff", TRACK_FIRST),
    ("a PDF document", rb"%PDF-", AS_CSV),
    ("TrackMate's XML", rb"\s*(<\?xml.*)?<(TrackMate|Tracks)\b", FROM_TRACKMATE),
    ("XML or HTML", rb"(?i)\s*<(\?xml|!doctype|html|table)", AS_CSV),
    ("JSON", rb"\s*(\{\s*\"|\[\s*[-\[{\d]).*[\]}]\s*\Z", FROM_PANDAS),
    (
        "an MTrackJ data (.mdf) file",
        rb"MTrackJ [\d.]+ Data File|(.*\n)?Track \d[^\n]*\nPoint \d+ ",
        "load it in MTrackJ, press Measure, and export the Points table as CSV",
    ),
    (
        "FIESTA's text for filaments",
        rb"[^\n]*\ntrack data\s+frame\t|.*\ntracking details\s+frame\t",
        "export only molecules, or delete the lines 'track data' and all the tracking details",
    ),
)


def refuse_other_formats(content: str | bytes) -> None:
    """Raise if a file starts and ends as a known format does that is not a text table."""
    pieces = [content] if len(content) < 8192 else [content[:4096], content[-4096:]]
    ends = b"".join(p.encode(errors="replace") if isinstance(p, str) else p for p in pieces)
    ends = ends.removeprefix(b"\xef\xbb\xbf")
    for name, start, cure in FORMATS:
        if re.match(start, ends, re.DOTALL):
            raise ValueError(f"it is {name}, which is not read: {cure}")
