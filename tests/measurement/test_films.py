"""Films of motors that differ. All are simulated."""

import math
import warnings

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import bbcore as bb
from bbcore.plots import draw_film

pytestmark = pytest.mark.filterwarnings("error")

SPEED, D = 2.0, 0.5


def film(seed, count=40, frames=100, *, speed=SPEED, diffusion=D, frame_time=0.1, **camera):
    """Drift and diffusion. `speed`, `diffusion` and `frame_time` may be given for each track."""
    rng = np.random.default_rng(seed)
    track, frame = np.indices((count, frames))
    speed, diffusion, frame_time = (np.reshape(a, (-1, 1)) for a in (speed, diffusion, frame_time))
    kicks = rng.normal(size=(2, count, frames)) * np.sqrt(2 * diffusion * frame_time)
    path = (speed * frame_time + kicks[0] + 1j * camera.get("sideways", 0) * kicks[1]).cumsum(1)
    if camera.get("headings"):
        path = path * np.exp(2j * np.pi * rng.random((count, 1))) + rng.uniform(0, 99, (count, 1))
    x, y = rng.normal([path.real, path.imag], camera.get("noise", 0.2))
    columns = {"track": track, "t": frame * frame_time, "x": x, "y": y}
    if not camera.get("headings"):
        del columns["y"]
    ends = frames * rng.uniform(camera.get("shortest", 1), 1, (count, 1))
    seen = (rng.random(track.shape) >= camera.get("gaps", 0)) & (frame < ends)
    return pd.DataFrame({name: values[seen] for name, values in columns.items()})


def ratchet(model, lag, lags, walkers, seed):
    times = lag * (5 + np.arange(lags + 1))
    return bb.to_tracks(bb.simulate(model, times[-1], walkers, times=times, rng=seed))


def messages(*arguments, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        bb.estimate_transport(*arguments, **options)
    return [str(warning.message) for warning in caught]


ONE_IN_TWENTY = np.arange(40) % 20 == 0
SPOILT = {
    "all headings": dict(headings=True),
    "both ways": dict(speed=SPEED * (-1) ** np.arange(40)),
    "one in twenty reversed": dict(speed=np.where(ONE_IN_TWENTY, -SPEED, SPEED)),
    "one in twenty stuck": dict(speed=SPEED * ~ONE_IN_TWENTY, diffusion=D * ~ONE_IN_TWENTY),
    "a spread of speeds": dict(speed=np.linspace(1, 3, 40)),
}


@pytest.mark.parametrize("faults", SPOILT.values(), ids=SPOILT)
def test_motors_that_differ_warn_and_the_cure_works(faults):
    table = film(0, **faults)
    (message,) = messages(table, 0.5)  # D also grows with the lag, but no lag cures that
    assert "scatter" in message and "per_track=True" in message
    result = bb.estimate_transport(table, 0.5, per_track=True)
    assert result.velocity.agrees_with(np.abs(faults.get("speed", SPEED)).mean())
    assert result.diffusion.agrees_with(np.mean(faults.get("diffusion", D)))


@pytest.mark.parametrize(("excess", "warns"), [(1.12, False), (1.45, True)])
def test_a_scatter_that_is_sure_warns_only_if_it_is_large(excess, warns):
    # With 4000 tracks the excess is known to about 2.5%, so each is 4 errors from 1 and from 1.25.
    spread = math.sqrt((excess - 1) * 2 * D / 9.9)  # a track lasts 9.9
    table = film(0, 4000, speed=SPEED + spread * (-1) ** np.arange(4000), noise=0)
    assert any("scatter" in message for message in messages(table, 0.5)) == warns


def test_a_lag_that_is_too_short_warns():
    model = bb.Model(bb.Random(0.1))
    between_burns = round(10 / bb.velocity(model))
    table = ratchet(model, 2 * between_burns, 60, 400, seed=0)
    for per_track in (False, True):
        assert any("not settled" in one for one in messages(table, 380, per_track=per_track))
    assert messages(ratchet(model, 40 * between_burns, 20, 100, seed=0), 7600) == []


def test_unused_tracks_are_counted_by_cause():
    table = film(0, 60, frame_time=np.repeat([0.1, 0.25], [40, 20]))
    table = table[(table.track >= 3) | (table.t < 0.15)]
    for per_track in (False, True):
        (message,) = messages(table, 0.2, per_track=per_track)
        assert all(words in message for words in ("23 of 60", "3 last under", "20 lack spots"))
    assert messages(table[table.track >= 3], 0.5) == []


def test_close_frame_times_are_not_taken_for_one():
    table = film(0, 200, frame_time=np.repeat([0.1, 0.12], 100))
    speeds = bb.estimate_transport(table, 0.6, per_track=True).tracks.speed
    assert bb.Estimate.of_mean(speeds[:100]).agrees_with(SPEED)
    assert bb.Estimate.of_mean(speeds[100:]).agrees_with(SPEED)


@pytest.mark.slow
@pytest.mark.parametrize(
    "make",
    [
        lambda seed: (film(seed, gaps=0.15, shortest=0.3), 0.3),
        lambda seed: (film(seed, 200, 12, noise=1), 0.1),
        lambda seed: (film(seed, 4, 800), 0.5),
        lambda seed: (ratchet(bb.Model(bb.Periodic(5), 0.5), 200, 30, 60, seed), 200),
    ],
    ids=["gaps", "short and noisy", "few and long", "ratchet"],
)
def test_clean_films_seldom_warn(make):
    assert np.mean([bool(messages(*make(seed))) for seed in range(200)]) < 0.05


@pytest.mark.slow
@pytest.mark.parametrize(
    ("count", "frames", "camera"),
    [
        (100, 70, dict(headings=True, gaps=0.15)),
        (100, 70, dict(headings=True, sideways=1)),  # as free across its heading as along it
        (100, 100, dict(headings=True, noise=1.5, gaps=0.1)),
        (4, 800, dict(gaps=0.1, shortest=0.7, speed=[2, -2, 2, -2])),
    ],
)
def test_intervals_cover_the_truth_at_five_spreads(count, frames, camera):
    films = (film(seed, count, frames, **camera) for seed in range(300))
    with warnings.catch_warnings(record=True, action="always") as caught:
        results = [bb.estimate_transport(table, 0.4, per_track=True) for table in films]
    assert len(caught) < 300 / 20
    for name, exact in (("velocity", SPEED), ("diffusion", D)):
        covered = np.mean([getattr(result, name).agrees_with(exact, 1.96) for result in results])
        assert abs(covered - 0.95) < 3 * math.sqrt(0.95 * 0.05 / 300)


def test_short_noisy_tracks_do_not_lose_spreading_to_their_own_drift():
    table = film(0, 40_000, 5, speed=30, noise=0.3)
    result = bb.estimate_transport(table, 0.1, per_track=True)
    assert result.diffusion.agrees_with(D) and result.diffusion.error < 0.05 * D
    assert bb.Estimate.of_mean(result.tracks.diffusion).agrees_with(D)


@pytest.mark.parametrize("camera", [{}, dict(headings=True), dict(headings=True, sideways=1)])
def test_pure_diffusion_does_not_pass_for_a_speed(camera):
    for seed in range(10):
        assert (
            "too little to tell" in messages(film(seed, speed=0, **camera), 0.5, per_track=True)[0]
        )


def test_the_table_has_a_row_for_each_track_under_its_own_name():
    table = film(0, speed=np.linspace(2, 6, 40)).assign(y=0.0)
    turn = np.radians(table.track * 9 - 175)
    table = table.assign(x=table.x * np.cos(turn), y=table.x * np.sin(turn))
    table.loc[len(table)] = (40, 0, 0, 0)
    table["track"] = [f"motor {number:02.0f}" for number in table.track]
    with pytest.warns(UserWarning, match="1 of 41 tracks"):
        result = bb.estimate_transport(table.sample(frac=1, random_state=0), 0.5, per_track=True)
    rows, last = result.tracks[:40], result.tracks.iloc[40]
    assert (last.track, last.spots, last.used) == ("motor 40", 1, False) and np.isnan(last.speed)
    assert rows.angle.tolist() == pytest.approx(np.arange(40) * 9 - 175)
    assert result.velocity.value == pytest.approx(rows.speed.mean())
    misses = (rows.speed - np.linspace(2, 6, 40)) / rows.speed_error
    assert bb.Estimate.of_mean(misses**2).agrees_with(1)
    assert rows.travel.tolist() == pytest.approx(rows.speed / rows.speed_error)


def test_one_long_track_and_a_motor_with_no_spread():
    one = bb.estimate_transport(film(0, 1, 5000, speed=-SPEED), 0.5, per_track=True).velocity
    assert one.agrees_with(SPEED) and one.error == pytest.approx(math.sqrt(2 * D / 500), rel=0.2)
    for per_track in (False, True):
        steady = bb.estimate_transport(film(0, diffusion=0, noise=0), 0.5, per_track=per_track)
        assert (steady.velocity.value, steady.diffusion.value) == pytest.approx((SPEED, 0))


def test_few_blocks_widen_the_error_by_students_t():
    table = film(0, 10, 3)
    steps = table.groupby("track").x.agg(lambda x: x.iloc[-1] - x.iloc[0])
    with pytest.warns(bb.ShortRunWarning):
        error = bb.estimate_transport(table, 0.1).velocity.error
    assert error == pytest.approx((steps / 0.2).sem() * 2.262 / 1.96, rel=1e-3)
    result = bb.estimate_transport(film(0, 4, 800), 0.4, per_track=True)
    assert result.velocity.error == pytest.approx(result.tracks.speed.sem() * 3.182 / 1.96, 1e-3)


def test_a_span_never_ends_on_the_wrong_frame():
    table = film(0, gaps=0.3)
    x = table.assign(frame=(table.t * 10).round()).pivot(index="frame", columns="track", values="x")
    velocity = bb.estimate_transport(table, 0.3).velocity
    assert velocity.value == pytest.approx(np.nanmean(x.diff(3)) / 0.3, rel=1e-9)


def test_straying_sideways_does_not_add_to_a_speed():
    table = film(0, 4000, 30, headings=True, sideways=1)
    with warnings.catch_warnings(action="ignore"):  # these tracks are short
        speeds = bb.estimate_transport(table, 0.2, per_track=True).tracks.speed
    duration = 2.9
    along = (2 * D * duration + 2 * 0.2**2) / duration**2  # the variance that is left
    assert bb.Estimate.of_mean(speeds**2).agrees_with(SPEED**2 + along)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (dict(lag=0.5, per_track=True, angle=30), "leave out angle"),
        (dict(lag=0.5, per_track="yes"), "True or False"),
        (dict(lag=4, per_track=True), "three lags"),
    ],
)
def test_refusals(options, words):
    with pytest.raises((ValueError, TypeError), match=words):
        bb.estimate_transport(film(0, headings=True), **options)


def test_the_picture_shows_the_estimates_and_keeps_units_as_text():
    table = film(0, headings=True)
    table.attrs.update(length_unit=r"$\nm", time_unit="s$")
    draw_film(table, lags=[0.2, 0.5, 50])
    figure = plt.gcf()
    figure.canvas.draw()
    paths, _, speeds, spreading = figure.axes
    assert len(paths.collections[0].get_segments()) == 40
    assert sum(bar.get_height() for bar in speeds.containers[0]) == 40
    own = [bb.estimate_transport(table, lag, per_track=True).diffusion.value for lag in (0.2, 0.5)]
    assert spreading.lines[0].get_ydata().tolist() == own
    assert spreading.get_ylabel() == r"D ($\nm²/s$)"
    plt.close(figure)


@pytest.mark.parametrize("frames", [1, 4])
def test_a_film_too_small_to_estimate_is_still_drawn(frames):
    draw_film(film(0, 2, frames))
    assert [len(ax.texts) for ax in plt.gcf().axes] == [0, 1, 1]
    plt.close()
