import numpy as np
import pytest
from oracles import enumerate_positions
from reference import BIMODAL
from scipy import stats

import bbcore as bb

LAWS = [bb.Periodic(1), bb.Periodic(2), bb.Periodic(3), bb.Random(0.3), BIMODAL]


def evolve_cage(spacing, wall, steps):
    """Return the chances of being at 0 and of first arriving at ℓ, step by step."""
    here, home, arrivals = np.eye(spacing + 1)[0], [1.0], [0.0]
    for _ in range(steps):
        half, here = here[:-1] / 2, np.zeros(spacing + 1)
        here[1:] += half
        here[:-2] += half[1:]
        here[int(wall == "original")] += half[0]
        home.append(here[0])
        arrivals.append(here[-1])
    return np.array(home), np.array(arrivals)


@pytest.mark.parametrize("spacing", [1, 2, 5, 8, 150])
def test_the_cage_against_direct_evolution(spacing, wall):
    t = np.arange(min(40 * spacing**2 + 60, 20_000))
    home, arrivals = evolve_cage(spacing, wall, t[-1])
    exact = bb.return_probability(bb.Model(bb.Periodic(spacing), wall=wall), t)
    np.testing.assert_allclose(exact, home, rtol=1e-10, atol=0)
    passage = bb.first_passage_distribution(spacing, t, wall)
    np.testing.assert_allclose(passage, arrivals, rtol=1e-10, atol=1e-14 * arrivals.max())
    if spacing < 10:
        moments = (arrivals @ t, arrivals @ t**2)
        assert bb.first_passage_moments(spacing, wall) == pytest.approx(moments, rel=1e-12)


@pytest.mark.parametrize("bridges", LAWS)
@pytest.mark.parametrize("t", [0, 1, 2, 9, 10])
def test_against_enumeration(bridges, t, wall):
    for p in (0, 0.3, 1) if bridges.period else (0, 1):
        model = bb.Model(bridges, p, wall)
        expected = enumerate_positions(model, t)
        np.testing.assert_allclose(bb.position_distribution(model, t), expected, atol=1e-13)
        if p in (0, 1):
            assert bb.return_probability(model, t) == pytest.approx(expected[0], abs=1e-14)


@pytest.mark.parametrize("model", [bb.Model(BIMODAL), bb.Model(bb.Periodic(3), 0.4, "modified")])
def test_the_distribution_drifts_and_spreads_at_the_exact_rates(model):
    early, late = (
        stats.rv_discrete(values=(np.arange(t + 1), bb.position_distribution(model, t)))
        for t in (600, 800)
    )
    assert (late.mean() - early.mean()) / 200 == pytest.approx(bb.velocity(model), rel=1e-4)
    assert (late.var() - early.var()) / 400 == pytest.approx(bb.diffusion(model), rel=1e-3)


def test_a_huge_cage_is_a_free_walk_and_keeps_the_shape_of_t():
    t = np.array([[10, 10**6], [10**12, 7]])
    free = stats.binom.pmf(t / 2, t, 0.5)
    assert bb.return_probability(bb.Model(bb.Periodic(10**9)), t) == pytest.approx(free, rel=1e-9)
    assert isinstance(bb.return_probability(bb.Model(bb.Random(1e-9)), 10), float)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: bb.position_distribution(bb.Model(BIMODAL), 1e6), "at most 4000.*simulate"),
        (lambda: bb.position_distribution(bb.Model(BIMODAL, 0.5), 9), "simulate"),
        (lambda: bb.return_probability(bb.Model(BIMODAL, 0.5), 9), "position_distribution"),
        (lambda: bb.return_probability(bb.Model(BIMODAL), [1, -2]), "t must.*-2"),
        (lambda: bb.return_probability(bb.Model(bb.Random(1e-9)), 1e15), "t must be at most"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(ValueError, match=words):
        call()
