"""Right answers earn their points, and plausible wrong ones lose theirs."""

import os

import numba
import numpy as np
import pytest
from students import SOURCES, submission

import bbcore as bb
from bbcore.classroom import own_work

A1, A2, A3, A4 = SOURCES


def code_cells(notebook, graded):
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    return {
        cell.metadata.nbgrader.grade_id[2:]: cell.source
        for cell in cells
        if cell.metadata.nbgrader.grade == graded
    }


def run_answers(notebook):
    names = {}
    for code in code_cells(notebook, graded=False).values():
        exec(code, names)
    return names


def failed_checks(name, names):
    failed = set()
    for key, code in code_cells(SOURCES[name], graded=True).items():
        try:
            exec(code, names)
        except AssertionError:
            failed.add(key)
    return failed


def shortcut(signature, call):
    return f"def {signature}:\n", f"def {signature}:\n    return {call}\n"


@pytest.mark.parametrize(
    ("name", "edit", "lost"),
    [
        (A1, ('wall == "original")', "True)"), "certain-burning uncertain-burning precision"),
        (A1, ("if link > edge and", "if right and"), "uncertain-burning precision"),
        (A1, ("link % spacing", "(link + 1) % spacing"), "certain-burning uncertain-burning"),
        (A1, (" / np.sqrt(len(speeds))", " / len(speeds)"), "error-bar precision"),
        (A1, ("ddof=1", "ddof=0"), "error-bar"),
        (
            A1,
            shortcut(
                "walk(spacing, p, wall, steps, rng)",
                "bb.history(bb.Model(bb.Periodic(spacing), p, wall), steps, rng=rng).positions",
            ),
            "certain-burning uncertain-burning precision",
        ),
        (A2, ('here[1 if wall == "original" else 0]', "here[1]"), "passage-law"),
        (A2, ("/ (2 * (chances @ t))", "/ (chances @ t)"), "drift-and-spread made-to-order"),
        (A2, ('"original" else 0.5', '"original" else 1.0'), "passage-moments drift-and-spread"),
        (
            A2,
            shortcut(
                "transport(law, wall)",
                "[f(bb.Model(bb.Spacings(law), 1, wall)) for f in (bb.velocity, bb.diffusion)]",
            ),
            "drift-and-spread made-to-order",
        ),
        (A3, ("else 2 * np.cos(theta / 2)", "else np.cos(theta / 2)"), "compute"),
        (A3, ("w=weights,", "w=weights**2,"), "fit-the-tail"),
        (A3, ("else h - 0.5", "else h"), "rate-to-spacing judge-the-fit"),
        (A3, ("t > t[-1] / 8", "t > 0"), "judge-the-fit"),
        (
            A3,
            shortcut(
                "correlation(law, wall, steps)",
                "bb.return_probability(bb.Model(bb.Spacings(law), 1, wall), range(steps + 1))",
            ),
            "compute",
        ),
        (A4, ('1 if wall == "original" else 0.5', "1"), "modified-rule"),
        (A4, ("onward * (x + 1)", "onward * x"), "original-rule modified-rule find-the-chemistry"),
        (
            A4,
            ('p, "original")\n        return', 'p, "modified")\n        return'),
            "find-the-chemistry",
        ),
        (
            A4,
            ("int(np.gcd.reduce(stalls))", "round(paths.shape[1] / paths[:, -1].mean())"),
            "find-the-bridges",
        ),
    ],
)
def test_a_wrong_answer_loses_its_points(name, edit, lost):
    assert failed_checks(name, run_answers(submission(name, edit))) == set(lost.split())


def test_bbcore_is_off_under_any_name_and_comes_back():
    alias, model = bb.velocity, bb.Model(bb.Periodic(4))
    with pytest.raises(AssertionError, match="your own code"), own_work():
        alias(model)
    assert alias(model) == 0.25


@numba.njit
def other_walk(spacing, p, original, steps, seed):
    """A correct walker that draws one number for each step, from another generator."""
    if seed >= 0:
        np.random.seed(seed)  # noqa: NPY002
    path, edge = np.zeros(steps + 1, np.int64), 0
    for t in range(steps):
        x, draw = path[t], 2 * np.random.random()  # noqa: NPY002
        hop = 1 if draw >= 1 or (x == edge and original) else -1
        link = max(x, x + hop)
        if link % spacing == 0 and draw % 1 < p:
            edge = link
        path[t + 1] = max(x + hop, edge)
    return path


def test_a_correct_walker_with_its_own_random_numbers_passes():
    """Only assignment 1 tests a student's random numbers. Set TRIALS for a longer count."""
    names = run_answers(submission(A1))
    names["walk"] = lambda spacing, p, wall, steps, rng: other_walk(
        spacing, p, wall == "original", steps, -1
    )
    other_walk(1, 1.0, True, 0, 2024)
    trials = int(os.environ.get("TRIALS", 100))
    failures = sum(bool(failed_checks(A1, names)) for _ in range(trials))
    print(f"{failures} failures in {trials} trials")
    assert failures < trials / 1000
