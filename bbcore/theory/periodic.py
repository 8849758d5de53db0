"""Closed forms for periodic bridges at any p > 0."""

from decimal import Context, Decimal, localcontext


def periodic_transport(
    spacing: float, chance: float, wall: str
) -> tuple[float, float, float, float]:
    """Return v, D, I and 1 − I.

    With s = p(2 − p) and R = √((ℓ − 1)² + 4ℓ/s), the modified rule has v = 1/R and
    D = 1/4 − v²/2 + (ℓ² − 1)² v⁴/12. These are Eqs. (11.15), (12.5) and (12.20). The original
    rule skips the idle steps on the wall, which are the last term of Eq. (12.6).
    """
    # D vanishes by cancellation as c and p go to 1; fifty digits leave enough over.
    with localcontext(Context(prec=50)):
        ell, p = Decimal(spacing), Decimal(chance)
        s = p * (2 - p)
        root = ((ell - 1) ** 2 + 4 * ell / s).sqrt()
        z = (ell - 1 + root) / 2
        intact, burnt = (1 - p) / (1 + s * z), (p + s * z) / (1 + s * z)  # Eq. (11.10)
        # The mean and the variance of the time, per bridge: τ₁ and τ₂ of Eq. (12.17)
        mean = ell * root
        variance = ell * (root**3 / 2 - root + (ell**2 - 1) ** 2 / (6 * root))
        if wall == "original":
            idle, idle_slope = z * burnt, 1 - intact / (1 + s * z)
            z_slope = -z * (z + 1) * (3 * root**2 - 6 * root + ell**2 - 1) / (6 * root)  # dz/dε
            mean -= idle
            variance -= idle + z**2 * (1 - (1 - 2 * p) * intact**2) - 2 * idle_slope * z_slope
        v = ell / mean  # Eq. (12.4); D is Eq. (12.19)
        return float(v), float(v**2 * variance / (2 * mean)), float(intact), float(burnt)
