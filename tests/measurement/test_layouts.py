"""However a table is laid out, tracks are never merged or left out in silence."""

import re

import numpy as np
import pandas as pd
import pytest

import bbcore as bb

pytestmark = pytest.mark.filterwarnings("error")

TWO = [[1.5, 2.5, 3.5], [50.5, 51.5, 52.5]]
FIRST = "0,1.5\n1,2.5\n2,3.5\n"
AGAIN = "0,50.5\n1,51.5\n2,52.5\n"  # at the same times
LATER = "3,50.5\n4,51.5\n5,52.5\n"


def led_by(cells, rows):
    return "".join(f"{cells},{row}\n" for row in rows.splitlines())


@pytest.mark.parametrize("second", [AGAIN, LATER])
@pytest.mark.parametrize("heading", ["movie", "File name", "cluster_id", "Cell", "FOV", "Position"])
@pytest.mark.parametrize("labels", [(1, 2), ("a.1.tif", "a.2.tif")])
def test_ids_that_start_again_in_each_group(read, paths, heading, labels, second):
    rows = led_by(f"{labels[0]},7", FIRST) + led_by(f"{labels[1]},7", second)
    text = f"{heading},track,t,x\n{rows}"
    table = read(text)
    assert paths(table) == TWO and table.track.unique().tolist() == [0, 1]
    assert table.origin.iloc[-1] == f"{heading} {labels[1]}, track 7, from line 5"
    assert read(text, track="track").equals(table)


def test_groups_nest_and_may_be_named_only_once(read, paths):
    rows = led_by("a,1,7", FIRST) + led_by("a,2,7", LATER) + led_by("b,1,7", FIRST)
    assert paths(read("movie,cell,track,t,x\n" + rows)) == [*TWO, TWO[0]]
    sparse = "movie,track,t,x\na,1,0,1\n,1,1,2\nb,1,2,3\n,1,3,4\n"
    assert paths(read(sparse)) == [[1, 2], [3, 4]]


def test_ids_are_kept_if_they_are_enough(read):
    table = read("movie,track,t,x\n" + led_by("a,7", FIRST) + led_by("b,9", AGAIN))
    assert list(table) == ["track", "t", "x"] and table.track.unique().tolist() == [7, 9]
    assert read("track,t,x,position\n1,0,1.5,1\n1,1,2.5,2\n1,2,3.5,3\n").track.tolist() == [1] * 3


@pytest.mark.parametrize("second", [AGAIN, LATER])
@pytest.mark.parametrize("separator", [",", "\t", " "])
@pytest.mark.parametrize(
    "between",
    [
        "t,x\n",
        "# t,x\n",
        "\ufefft,x\n",
        "# track 2\n",
        "\nMotor B\n",
        "Run 2\nt,x\n",
        "% File: b\n",
    ],
)
def test_blocks_that_titles_and_headers_part(read, paths, between, separator, second):
    assert paths(read(f"t,x\n{FIRST}{between}{second}".replace(",", separator))) == TWO


@pytest.mark.parametrize("second", [AGAIN, LATER])
@pytest.mark.parametrize("between", ["\n", "\n\n", ",\n", "# kinesin\n", "dynein\n"])
@pytest.mark.parametrize("header", ["", "t,x\n"])
def test_blocks_that_only_the_numbers_confirm(read, paths, header, between, second):
    with pytest.warns(UserWarning, match="new tracks.*a blank line or a remark"):
        assert paths(read(header + FIRST + between + second)) == TWO


@pytest.mark.parametrize("stray", ["\n", "# refocused\n", "#2.5,900\n", "# track 1 drifts here\n"])
def test_a_stray_line_does_not_part_a_track(read, paths, stray):
    assert paths(read(f"t,x\n{FIRST}{stray}3,4.5\n4,5.5\n# the end\n")) == [
        [1.5, 2.5, 3.5, 4.5, 5.5]
    ]


@pytest.mark.parametrize("title", ["# kinesin {}", "Track {}", "%% Trajectory {}", "# day_{}.tif"])
def test_numbered_titles_part_even_tracks_that_follow_on(read, paths, title):
    text = f"{title.format(1)}\n0 1.5\n1 2.5\n{title.format(2)}\n2 3.5\n3 4.5\n"
    assert paths(read(text)) == [[1.5, 2.5], [3.5, 4.5]]


def test_times_that_repeat_in_each_block_are_not_ids(read, paths):
    with pytest.warns(UserWarning, match="taken as t, x, y"):
        assert paths(read(f"# track 1\n{FIRST}# track 2\n{AGAIN}".replace(".5", ".5,9"))) == TWO


def test_a_row_that_is_commented_out_is_no_title(read):
    assert len(read("track,t,x\nTrack 1,0,1\n#Track 1,1,90\nTrack 1,2,3\n").columns) == 3


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("t,x", "", ""),
        ("t,x", "", "\n"),
        ("Probe,track,t,x", "a,1,", "b,1,"),
    ],
)
@pytest.mark.parametrize(("wait", "leap"), [(1, 25), (20, 150), (20, -30)])
def test_a_doubtful_join_gives_no_number_in_silence(read, header, first, second, wait, leap):
    t, later = np.arange(600), np.arange(600) >= 300
    x = np.random.default_rng(0).normal(2, 1, 600).cumsum() + later * (leap - 2)
    rows = [f"{a},{b}" for a, b in zip(t + later * (wait - 1), x, strict=True)]
    below = [second.strip() + row for row in rows[300:]]
    lines = [header, *(first + row for row in rows[:300]), *[""] * second.count("\n"), *below]
    table = read("\n".join(lines))
    assert table.track.nunique() == 1
    with pytest.warns(UserWarning) as caught:
        bb.estimate_transport(table, 1)
    assert re.search(f"leaps.*t = {299 + wait},.*own ID", str(caught[0].message))


@pytest.mark.parametrize("second", [AGAIN, LATER])
@pytest.mark.parametrize("between", ["", "track,t,x\n", "Image size,512,512\ntrack,t,x\n"])
def test_a_second_table_pasted_below(read, paths, between, second):
    tables = [led_by(1, rows) + led_by(2, rows) for rows in (FIRST, second)]
    with pytest.warns(UserWarning, match="new tracks"):
        table = read("Image size,256,256\ntrack,t,x\n" + between.join(tables))
    assert paths(table) == [TWO[0], TWO[0], TWO[1], TWO[1]]


def test_a_pasted_table_may_order_its_columns_otherwise(read):
    table = read("track,t,x\n1,0,1.5\n1,1,2.5\nx,track,t\n8.5,2,0\n9.5,2,1\n")
    assert table.to_dict("list") == {
        "track": [1, 1, 2, 2],
        "t": [0, 1] * 2,
        "x": [1.5, 2.5, 8.5, 9.5],
    }


def test_time_that_runs_back(read, paths):
    for rows in (FIRST + AGAIN, LATER + FIRST):
        with pytest.warns(UserWarning, match="line 5 .time runs back"):
            assert sorted(paths(read("t,x\n" + rows))) == TWO


def test_movies_joined_end_to_end_with_their_rows_in_order_of_time():
    def movie(start, place):
        t, track = np.divmod(np.arange(20), 2)
        return pd.DataFrame({"track": track, "t": t + start * track, "x": place + t / 10})

    movies = [movie(0, 5).sort_values("t"), movie(12, 90).sort_values("t")]
    with pytest.warns(UserWarning, match="new tracks"):
        assert bb.read_tracks(pd.concat(movies)).groupby("track").size().tolist() == [10] * 4


@pytest.mark.parametrize("order", ["track", "t", "noise"])
def test_rows_in_any_order_are_not_taken_for_new_tracks(order):
    rng = np.random.default_rng(0)
    track, t = np.divmod(np.arange(600), 20)
    spots = pd.DataFrame({"track": track, "t": t + 3.0 * track, "x": rng.normal(size=600).cumsum()})
    shuffled = spots.assign(noise=rng.random(600)).sort_values(order, kind="stable")
    assert bb.read_tracks(shuffled).equals(spots)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("t,x,t,x", "t,a,t,b"),
        ("t (s),x (um),t (s).1,x (um).1", "t,a,t,b"),
        ("t1,x1,t2,x2", "t,a,t,b"),
        ("t,x,t_1,x_1", "t,a,t,b"),
        ("x,t,,x,t", "a,t,,b,t"),
        ("t,x,x", "t,a,b"),
        ("t,x (nm),x (nm) 2", "t,a,b"),
        ("t,x[0],x[1]", "t,a,b"),
        ("t,x,t...3,x...4", "t,a,t,b"),
        ("t,x1,v_x,x2", "t,a,0,b"),
        ("t,x,x.1", "t,a,b"),
        ("time,x_1,x_2", "t,a,b"),
        ("time,x_A,x_B", "t,a,b"),
        ("time,X 1 (nm),X 2 (nm)", "t,a,b"),
        ("time,x1_um,x2_um", "t,a,b"),
        ("time,Position 1,Position 2", "t,a,b"),
        ("frame,X1,X2,Y1,Y2", "t,a,b,0,0"),
        ("frame,x1,x_err1,x2,x_err2", "t,a,0,b,0"),
        ("Time,Track 1 X,Track 1 Y,Track 2 X,Track 2 Y", "t,a,0,b,0"),
        ("mol1_t,mol1_x,mol2_t,mol2_x", "t,a,t,b"),
        ("track,t,x,track,t,x", "4,t,a,4,t,b"),
        ("Time,Track 1,Track 2", "t,a,b"),
        ("Time,Motor A,Motor B", "t,a,b"),
        ("t,Track 1,t,Track 2", "t,a,t,b"),
        ("frame,0,1", "t,a,b"),
        ("Track 1,,Track 2,\nt,x,t,x", "t,a,t,b"),
        ("1,1,2,2\nt,x,t,x\ns,um,s,um", "t,a,t,b"),
        ("Time,A,,B,\n,x,y,x,y", "t,a,0,b,0"),
    ],
)
@pytest.mark.parametrize("separator", [",", "\t"])
def test_wide_tables(read, paths, header, row, separator):
    rows = [row.replace("t", str(t)).replace("a", str(TWO[0][t])) for t in range(3)]
    rows = [row.replace("b", str(b)) for row, b in zip(rows, TWO[1], strict=True)]
    table = read("\n".join([header, *rows]).replace(",", separator))
    assert paths(table) == TWO and table.t.tolist() == [0, 1, 2] * 2
    assert table.columns[-1] == "origin" and table.origin.nunique() == 2


def test_wide_tables_with_ragged_ends_and_headings_of_their_own(read, paths):
    assert paths(read("t,x,t,x\n0,1,5,7\n1,2,6,8\n,,7,9\n")) == [[1, 2], [7, 8, 9]]
    assert paths(read("t,x,t.1,x.1\n,,0,7\n1,2,1,8\n")) == [[2], [7, 8]]
    assert paths(read("t,x1,x2,x3\n0,1,NaN\n1,2,7\n2,3\n3\n")) == [[1, 2, 3], [7]]
    assert paths(read("Zeit,Ort 1,Ort 2\n0,1,7\n1,2,8\n", t="Zeit", x="Ort")) == [[1, 2], [7, 8]]
    assert len(paths(read("movie,t,x1,x2\na,0,1,7\na,1,2,8\nb,2,3,9\nb,3,4,9\n"))) == 4


def test_columns_that_only_look_wide(read, paths):
    assert paths(read("track,t,x,x1,x2\n1,0,5,4,6\n1,1,6,5,7\n")) == [[5, 6]]
    assert paths(read("t,x,x,x_err\n0,5,5,1\n1,6,6,2\n")) == [[5, 6]]
    with pytest.warns(UserWarning, match=r"\['x2'\] are not read"):
        assert paths(read("t,x,x2\n0,2,4\n1,3,9\n")) == [[2, 3]]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("t,x1,y1,x2\n0,1,2,3\n1,2,3,4\n", "y and x columns do not pair up"),
        ("t,x1 (um),x2 (nm)\n0,1,2\n1,2,3\n", "x in um.*x in nm"),
        (f"t (s),x\n{FIRST}t (ms),x\n{AGAIN}", "t in s,.*line 6 has t in ms"),
        (f"t,x\n{FIRST}t,x,y\n0,1,2\n", "x and y.*same columns"),
        ("t,0,1,2,3\nx,5,6,7,9\n", "along a row"),
        (f"t,x\n{FIRST}1,9.5\n", "two positions at one time"),
    ],
)
def test_layouts_that_are_refused(read, content, words):
    with pytest.raises(ValueError, match=words):
        read(content)


def test_rows_above_the_header_are_not_left_out_in_silence(read):
    with pytest.warns(UserWarning, match="3 rows of numbers above the header"):
        read(f"{FIRST}t,x\n{AGAIN}")


@pytest.mark.parametrize("none", ["-1", "-1.0", "−1", "-1.000e+00"])
def test_minus_one_is_no_track(read, none):
    with pytest.warns(UserWarning, match="dropped 2 spots with no track"):
        assert read(f"track,t,x\n0,0,1\n{none},0,5\n{none},0,6\n").track.tolist() == [0]
    assert read(f"track,t,x\n-2,0,1\n{none},0,5\n").track.tolist() == [-2, -1]
    with pytest.raises(ValueError, match="no spot has both"):
        read(f"track,t,x\n{none},0,5\n{none},1,6\n")


SIDE_BY_SIDE = "0,1.5,50.5\n1,2.5,51.5\n2,3.5,52.5\n"


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("t,kinesin,dynein\n" + SIDE_BY_SIDE, {"x": "kinesin"}),
        ("t,X1,X2\n" + SIDE_BY_SIDE, {"x": "X1"}),
        ("t,x,x.1\n" + SIDE_BY_SIDE, {"x": "x.1"}),
        ("t,x,x\n" + SIDE_BY_SIDE, {"x": 1}),
        ("t,x,t,x\n0,1,0,5\n1,2,1,6\n", {"t": 0, "x": 1}),
        ("t,kin_x,dyn_x\n0,10,50\n1,12,53\n", {"x": "kin_x"}),
        (SIDE_BY_SIDE, {"t": 0, "x": 1}),
    ],
)
def test_naming_one_track_of_a_wide_table_warns_of_the_rest(read, content, options):
    with pytest.warns(UserWarning, match="are not read"):
        assert read(content, **options).track.nunique() == 1


def test_following_the_hints_gives_every_track(read, paths):
    with pytest.raises(ValueError, match="head them x1, x2"):
        read("t,kinesin,dynein\n" + SIDE_BY_SIDE)
    assert paths(read("t,x1,x2\n" + SIDE_BY_SIDE)) == TWO

    rows = "0,1.5,0,50.5\n1,2.5,1,51.5\n2,3.5,2,52.5\n"
    with pytest.raises(ValueError, match="t1,x1,t2,x2"):
        read(rows)
    assert paths(read("t1,x1,t2,x2\n" + rows)) == TWO

    nested = "movie,cell,t,x\n" + led_by("a,1", FIRST) + led_by("b,1", LATER)
    with pytest.warns(UserWarning, match="pass track=") as caught:
        read(nested)
    named = re.search("if '(.*)' labels", str(caught[0].message))[1]
    assert paths(read(nested, track=named)) == paths(read(nested, track="cell")) == TWO

    clashing = ["a,1,0,1", "b,1,0,7", "b,1,1,8", "a,1,1,2"]
    with pytest.raises(ValueError, match="a column headed 'movie'"):
        read("\n".join(["track,t,x", *(row[2:] for row in clashing)]))
    assert paths(read("\n".join(["movie,track,t,x", *clashing]))) == [[1, 2], [7, 8]]
