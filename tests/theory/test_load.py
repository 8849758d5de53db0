"""v, D and I under a load and on random forces, against routes that share no code with them."""

import itertools
import math

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import finite_laws, first_burn, law_of, models, solve_chain
from reference import EVEN, LOADED

import bbcore as bb
from bbcore.theory.rough import SiteOperator

RESULTS = (bb.velocity, bb.diffusion, bb.intact_fraction)
HELPING = bb.Forces({-1: 9, 0.5: 1})


def results(model):
    return [result(model) for result in RESULTS]


def close(expected, tolerance=1e-6):
    return pytest.approx([float(value) for value in expected], rel=tolerance, abs=0)


def loaded(model, load):
    return bb.Model(model.bridges, model.p, model.wall, load)


@pytest.fixture(autouse=True)
def many_digits():
    with mpmath.workdps(300):
        yield


def crossing(forces, wall):
    """Return the mean and the mean square of the time to cross a cage, one site at a time."""
    total, variance, mean, square = 0, 0, 0, 0
    for site, force in enumerate(forces):
        rho = 0 if site == 0 and wall == "original" else mpmath.exp(force)
        # The walker fails a geometric number of times, and each costs a step and a way back.
        failure, failure_square = 1 + mean, 1 + 2 * mean + square
        mean = 1 + rho * failure
        square = 1 + 2 * rho * failure + rho * failure_square + 2 * rho**2 * failure**2
        total, variance = total + mean, variance + square - mean**2
    return total, variance + total**2


def from_jumps(spacings, load, wall):
    """Return v and D at p = 1 by listing every cage: its spacing, and the force on each site."""
    law, cages = law_of(load), []
    for spacing, chance in spacings.items():
        for forces in itertools.product(law, repeat=spacing):
            weight = mpmath.mpf(chance) * mpmath.fprod(law[force] for force in forces)
            cages.append((weight, spacing, *crossing(forces, wall)))
    time = sum(w * t for w, _, t, _ in cages)
    v = sum(w * x for w, x, _, _ in cages) / time
    return v, sum(w * (x * x - 2 * v * x * t + v * v * t2) for w, x, t, t2 in cages) / (2 * time)


def random_environment(c, load):
    """Return v and D for random bridges at p = 1 under the original rule, where each has ρ = 0.

    The times to pass each site, from the left, obey t′ = 1 + ρ(1 + t).
    """
    law = law_of(load)
    a, b = (
        (1 - mpmath.mpf(c))
        * sum(w * mpmath.exp(k * f) for f, w in law.items())
        / sum(map(mpmath.mpf, law.values()))
        for k in (1, 2)
    )
    t = (1 + a) / (1 - a)
    t2 = (1 + 2 * a * (1 + t) + b * (1 + 2 * t)) / (1 - b)
    within = (a + b) * (1 + 2 * t + t2) / (1 - a)
    between = (t2 - t * t) * (1 + a) / (1 - a)
    return 1 / t, (within + between) / (2 * t**3)


@pytest.mark.parametrize(("model", "expected"), LOADED, ids=str)
def test_reference_values(model, expected):
    assert results(model) == close(expected)


@pytest.mark.parametrize("bridges", [bb.Periodic(1), bb.Periodic(4), bb.Track([2, 1, 5])], ids=str)
@pytest.mark.parametrize("load", [-0.1, 0.02, 1.5])
def test_repeating_tracks_against_the_markov_chain(bridges, load, wall):
    model = bb.Model(bridges, 0.3, wall, load)
    assert results(model) == close(solve_chain(model), 1e-8)


def test_survival_under_a_load_gives_the_law_of_the_first_burn():
    model = bb.Model(bb.Track([2, 1, 5]), 0.3, load=0.4)
    intact, burns = bb.survival_probabilities(model), first_burn(model)[0][0]
    # Bridge 1 survives if a later one burns first.
    assert intact[0] == pytest.approx(burns[3:].sum(), rel=1e-9)
    assert intact.mean() == pytest.approx(solve_chain(model)[2], rel=1e-9)


@pytest.mark.parametrize(
    ("spacings", "load"),
    [
        ({100: 1}, 2.35),  # v is 1e-100
        ({2: 1}, 115),
        ({1: 1, 50: 1e-3}, 4.8),
        ({7: 1}, 1e-13),
        ({7: 1}, -1e-13),
        ({1: 2, 300: 1}, -0.5),
        ({5: 1}, -40),
        ({1: 1, 3: 2}, -35),
        ({8: 1}, EVEN),
        ({1: 1, 6: 2}, bb.Forces({-3: 1, 0: 2, 0.7: 1})),
        ({5: 1}, bb.Forces({55: 1, 60: 1})),
        ({4: 1}, bb.Forces({-50: 1, 50: 1})),
        ({4: 1}, bb.Forces({-30: 1, -31: 1})),
        ({6: 1}, bb.Forces({-1e-9: 1, 1e-9: 1})),
    ],
    ids=str,
)
def test_certain_burning_against_every_cage(spacings, load, wall):
    model = bb.Model(bb.Spacings(spacings), 1, wall, load)
    assert results(model)[:2] == close(from_jumps(spacings, load, wall))


def test_a_given_track_on_random_forces_against_every_cage(wall):
    cages = [[crossing(f, wall) for f in itertools.product((-1, 1), repeat=n)] for n in (2, 1, 5)]
    moments = [np.mean(cage, axis=0) for cage in cages]
    time, variance = sum(t for t, _ in moments), sum(t2 - t * t for t, t2 in moments)
    model = bb.Model(bb.Track([2, 1, 5]), 1, wall, EVEN)
    assert results(model)[:2] == close([8 / time, 64 * variance / (2 * time**3)])


@pytest.mark.parametrize("c", [1e-4, 0.1, 0.9])
@pytest.mark.parametrize("share", [-3, -1e-9, 1e-9, 0.3, 0.499])
def test_random_bridges_up_to_the_transitions(c, share):
    stall = -math.log1p(-c)
    model = bb.Model(bb.Random(c), load=share * stall)
    assert results(model)[:2] == close(random_environment(c, model.load))
    near_stall = loaded(model, 0.999 * stall)
    assert [bb.velocity(near_stall)] == close(random_environment(c, near_stall.load)[:1])


@pytest.mark.parametrize(
    ("c", "load"),
    [(0.736, EVEN), (1e-4, HELPING), (1e-3, -0.3), (0.1, -30), (0.3, bb.Forces({-30: 1e5, 5: 1}))],
)
def test_random_bridges_on_random_forces(c, load):
    assert results(bb.Model(bb.Random(c), load=load))[:2] == close(random_environment(c, load))


@pytest.mark.parametrize("load", [0.05, -0.4, bb.Forces({-0.3: 1, 0.2: 1})], ids=str)
def test_random_bridges_are_a_long_list_of_spacings(load, wall):
    listed = bb.Spacings({n: 0.7**n for n in range(1, 150)})
    expected = results(bb.Model(listed, 0.1, wall, load))
    assert results(bb.Model(bb.Random(0.3), 0.1, wall, load)) == close(expected)


@given(finite_laws, st.sampled_from([1e-6, 0.01, 0.6]), st.floats(-4, 4), models)
def test_the_two_solvers_agree(law, p, load, other):
    model = bb.Model(bb.Spacings(law), p, other.wall, load)
    by_sites = SiteOperator(model, 5)
    assert results(model) == close([getattr(by_sites, f.__name__)() for f in RESULTS])


@pytest.mark.parametrize("load", [2.3, -1e-3])
def test_the_two_solvers_agree_on_long_spacings(load):
    model = bb.Model(bb.Periodic(100), 0.3, load=load)
    by_sites = SiteOperator(model, 5)
    assert results(model) == close([getattr(by_sites, f.__name__)() for f in RESULTS])


@given(models, st.sampled_from([1e-12, -1e-12, bb.Forces({-1e-9: 1, 1e-9: 1})]))
def test_a_tiny_load_meets_zero_load(model, load):
    assert results(loaded(model, load)) == pytest.approx(results(model), rel=1e-6, abs=1e-15)
    assert results(loaded(model, bb.Forces({0: 3}))) == results(model)


@pytest.mark.parametrize("p", [1e-3, 0.4, 1])
def test_the_transitions_do_not_depend_on_p(p, wall):
    stall = -math.log(1 - 0.3)

    def at(share):
        return bb.Model(bb.Random(0.3), p, wall, share * stall)

    assert [bb.trap_exponent(at(share)) for share in (0.5, 2)] == pytest.approx([2, 0.5])
    assert [bb.velocity(at(share)) for share in (1, 1.001, 50)] == [0, 0, 0]
    assert [bb.diffusion(at(share)) for share in (0.5, 1, 1.999, 2.001)] == [math.inf] * 3 + [0]
    # v vanishes, and D diverges, as the first power of the distance.
    assert bb.velocity(at(1 - 1e-4)) / bb.velocity(at(1 - 2e-4)) == pytest.approx(0.5, rel=0.01)
    assert bb.diffusion(at(0.4998)) / bb.diffusion(at(0.4999)) == pytest.approx(0.5, rel=0.03)


@pytest.mark.parametrize(
    "at",  # each has μ = 1/2k
    [
        lambda k: bb.Model(bb.Random(0.5), 1, "modified", 2 * k * math.log(2)),
        lambda k: bb.Model(bb.Random(0.3), 0.2, load=-2 * k * math.log(0.7)),
        lambda k: bb.Model(
            bb.Random(0.5), load=bb.Forces({s * 2 * k * math.acosh(2): 1 for s in (-1, 1)})
        ),
        lambda k: bb.Model(
            bb.Periodic(3), 0, load=bb.Forces({-2 * k * math.log(2): 2, 2 * k * math.log(2): 1})
        ),
    ],
)
def test_d_is_refused_only_where_the_variance_of_a_stalled_walker_grows_as_t(at):
    for k in (1 - 1e-14, 1, 1 + 1e-14):
        with pytest.raises(ValueError, match="trap_exponent of 1/2.*Use simulate"):
            bb.diffusion(at(k))
    assert [bb.diffusion(at(k)) for k in (1 - 1e-9, 1 + 1e-9)] == [math.inf, 0]


@given(st.floats(1e-6, 0.99), st.floats(-3, 3), st.floats(1e-6, 3), st.floats(1e-6, 1))
def test_the_trap_exponent_solves_its_equation(c, low, high, weight):
    forces = bb.Forces({low: 1, high: weight})
    mu = bb.trap_exponent(bb.Model(bb.Random(c), 0.5, load=forces))
    mean = sum(chance * mpmath.exp(mu * force) for force, chance in forces.weights.items())
    assert mu > 0 and float(mpmath.log(mean)) == pytest.approx(-math.log1p(-c), rel=1e-8)


def test_bounded_traps_have_no_exponent():
    for bridges, load in [
        (bb.Periodic(9), 5),
        (bb.Random(1), EVEN),
        (bb.Random(0.1), -1),
        (bb.Random(0.1), 0),
    ]:
        assert bb.trap_exponent(bb.Model(bridges, load=load)) == math.inf


def test_with_no_burning(wall):
    def free(load):
        return bb.Model(bb.Periodic(3), 0, wall, load)

    for load in (-1e-200, -0.2, -30):
        v = mpmath.tanh(-mpmath.mpf(load) / 2)
        assert results(free(load)) == close([v, (1 - v * v) / 2, 1], 1e-12)
    assert results(free(HELPING))[:2] == close(random_environment(0, HELPING), 1e-12)
    assert results(free(0.1)) == results(free(EVEN)) == [0, 0, 1]
    assert bb.trap_exponent(free(EVEN)) == 0
    assert bb.trap_exponent(free(bb.Forces({-1: 3, 1: 1}))) == pytest.approx(math.log(3))


def test_a_result_beyond_floating_point_is_refused():
    for load in (50, bb.Forces({49: 1, 50: 1})):
        with pytest.raises(ValueError, match="load is too large"):
            bb.velocity(bb.Model(bb.Periodic(100), 0.5, load=load))
    slow = bb.Model(bb.Periodic(100), load=5)
    assert [bb.velocity(slow)] == close(from_jumps({100: 1}, 5, "original")[:1])
    with pytest.raises(ValueError, match="variance"):
        bb.diffusion(slow)
