"""One link of the continued fraction: a bridge, and the spacing ℓ that follows it.

The track further right enters through one number, y, at the left edge of the next bridge.
Weighing each step by e^(−ε) gives the segment a factor exp(−mean·ε + variance·ε²/2 + …),
and changes the y that it hands to the left. Both are the site-by-site recurrences of
chapter 12, expanded in ε and divided by z so that the factor is 1 at ε = 0.
"""

from typing import NamedTuple

from .._checks import Floats


class Segment(NamedTuple):
    y: Floats  # what the segment hands to the left
    y_slope: Floats  # its derivative by ε
    intact: Floats  # λ, the chance that the bridge survives
    burnt: Floats  # 1 − λ, without the cancellation
    mean: Floats
    mean_slope: Floats  # its derivative by the incoming y
    variance: Floats


def segment(y: Floats, spacing: Floats, p: float, wall: str) -> Segment:
    """Carry y leftwards across ℓ − 1 strong links and one bridge, to second order in ε."""
    q, s, strong = 1 - p, p * (2 - p), spacing - 1
    idles = wall == "modified"

    # The strong links: a power of a 2 × 2 matrix, whose terms are binomial coefficients.
    pairs = strong * (strong - 1) / 2
    triples = pairs * (strong - 2) / 3
    first, second = pairs + strong * y, triples * ((strong - 3) / 4 + y)
    z = y + strong
    z_slope = 2 * (pairs * y + triples - z * first)
    mean = strong + 2 * first
    variance = 4 * (first - 2 * second + first**2)

    # The bridge: a ratio whose top counts passing or burning, and whose bottom normalises.
    norm = 1 + s * z
    intact, burnt = q / norm, (p + s * z) / norm
    top = z * (p * intact + idles * burnt)
    bottom = 2 * q * intact * z
    slope = (2 - p) * intact / norm + idles * (1 - intact / norm)
    mean = mean + 1 + top + bottom
    variance = variance + top * (1 + 2 * idles * z - top) + bottom * (2 + bottom)
    variance = variance - 2 * slope * z_slope

    onward = (1 + z) / norm
    y_slope = intact**2 * z_slope - bottom * onward
    return Segment(onward, y_slope, intact, burnt, mean, 2 * strong + slope, variance)
