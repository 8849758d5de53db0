"""Each of the reader's steps, alone."""

import pandas as pd
import pytest

from bbcore.measurement.reading import headings
from bbcore.measurement.reading.headings import parse_heading
from bbcore.measurement.reading.records import Columns, Heading, Request, Table
from bbcore.measurement.reading.step2_lines import Sheet
from bbcore.measurement.reading.step3_header import find_header
from bbcore.measurement.reading.step4_blocks import find_tables
from bbcore.measurement.reading.step6_columns import find_columns
from bbcore.measurement.reading.step7_spots import read_spots
from bbcore.measurement.reading.step8_tracks import find_tracks
from bbcore.measurement.reading.step9_result import join

SHEET = Sheet("Run 1\r\nt;x\r\n0;1\r\n\r\n1;2\r\n# track 2\r\n0;5", Request())


def table_of(header, *rows):
    cells = pd.DataFrame(rows).rename_axis("line")
    return Table(tuple(map(parse_heading, header.split(","))), cells)


def test_text_becomes_lines_that_know_what_they_are():
    lines = [SHEET.line(n) for n in range(7)]
    assert lines[2].cells == ["0", "1"] and lines[1].roles == {"t", "x"}
    assert [line.title() for line in lines if line.title()] == ["Run 1", "track 2"]


def test_a_heading_has_a_name_a_unit_and_a_tag():
    assert parse_heading("Pos X (µm).1") == Heading("Pos X (µm).1", "posx", "µm", "1")
    assert parse_heading("time_ms") == Heading("time_ms", "time", "ms")


def test_a_program_is_added_as_data_alone(read, monkeypatch):
    own = [("track", "blobno", "tick"), ("frame", "tick", "blobno")]
    monkeypatch.setattr(headings, "OWN_COLUMNS", own)
    assert read("Blob no.,Tick,X\n7,3,1.5\n").iloc[0].tolist() == [7, 3, 1.5]
    with pytest.raises(ValueError, match="no t column"):
        read("Tick,X\n3,1.5\n")


def test_the_header_is_found():
    assert find_header(SHEET) == ((Heading("t", "t"), Heading("x", "x")), 2)


def test_blocks_become_cells_that_know_their_lines():
    [table] = find_tables(SHEET, [])
    assert table.cells[1].to_dict() == {3: "1", 5: "2", 7: "5"}
    assert table.titles == {0: "Run 1", 5: "track 2"}


def test_columns_get_roles():
    [long] = find_columns(table_of("movie,x,frame,particle,time,z", range(6)), Request())
    assert long.roles == {"t": 4, "x": 1, "track": 3, "frame": 2}
    assert (long.groups, long.axes, long.wide) == ((0,), (5,), False)
    wide = find_columns(table_of("t,x1,x2", range(3)), Request())
    assert [one.roles for one in wide if one.wide] == [{"t": 0, "x": 1}, {"t": 0, "x": 2}]


def test_cells_become_numbers_with_units():
    columns = Columns(table_of("frame,x (nm)", ["2", "1,5"]), {"t": 0, "x": 1})
    spots = read_spots(columns, Request())
    assert (spots.x[0], *spots.attrs.values()) == (1.5, "frame", "nm")
    scaled = read_spots(columns, Request(frame_time=3))
    assert (scaled.t[0], scaled.attrs["time_unit"]) == (6, None)


@pytest.mark.parametrize(
    ("t", "x", "count"), [(2, 2, 1), (9, 2, 1), (2, 6, 1), (2, 20, 2), (20, 20, 1), (1, 2, 2)]
)
@pytest.mark.parametrize("axis", ["x", "y"])
def test_a_break_parts_tracks_only_at_a_clash_or_a_fast_leap(t, x, count, axis):
    spots = pd.DataFrame({"t": [0, 1, t, t + 1], "x": 0, axis: [0, 1, x, x + 1]}, [1, 2, 4, 5])
    table = Table((Heading("t"), Heading("x")), spots.set_axis(range(spots.shape[1]), axis=1))
    assert find_tracks(Columns(table, {"t": 0, "x": 1}), spots, []).origin.nunique() == count


def test_spots_become_tracks_and_tracks_become_the_result():
    table = table_of("movie,track,t,x", *([movie, 7, t, 0] for t, movie in enumerate("aabb")))
    columns = Columns(table, {"track": 1, "t": 2, "x": 3}, groups=(0,))
    result = join([find_tracks(columns, read_spots(columns, Request()), [])], [])
    assert result.track.tolist() == [0, 0, 1, 1]
    assert result.iloc[-1].tolist() == [1, 3, 0, "movie b, track 7, from line 2"]
