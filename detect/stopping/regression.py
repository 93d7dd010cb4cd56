"""Nahvi and Khayyambashi, An Enhanced Local Modularity Measure, section 5-1."""

from collections import deque

from detect.growth.method import Method, exceeds, share
from detect.growth.outer_members import OuterMembers
from detect.stopping.least_squares import TRAILING
from detect.stopping.rule import Rule


class Regression(Rule):
    """Fit R = alpha · B_in + beta · B_out by least squares; stop where estimate - R is least.

    The paper gives no exact rule. Ours follows Bagrow's trailing fit, which it builds on: fit all
    but the last three moves, and stop, without them, if at each of the three estimate - R is
    greater, and R is no greater, than at the last point of the fit.
    """

    detail = "Local modularity peaked, and lost ground to its estimate for three steps."

    def __init__(self, method: Method) -> None:
        super().__init__(method)
        self._outer = OuterMembers(self.record)
        self._fit = PlaneFit()
        # The last point of the fit and those after it, as the size of C, B_in and B_out.
        self._recent: deque[tuple[int, float, int]] = deque(maxlen=TRAILING + 1)

    def is_met(self) -> bool:
        self._recent.append((len(self.method.members), *self._outer.links()))
        if len(self._recent) <= TRAILING:
            return False
        size, b_in, b_out = self._recent[0]
        self._fit.add(b_in, b_out, share(b_in, b_out))
        if (coefficients := self._fit.coefficients()) is None:
            return False
        alpha, beta = coefficients
        actual = [share(b_in, b_out) for _, b_in, b_out in self._recent]
        gaps = [alpha * b_in + beta * b_out - share(b_in, b_out) for _, b_in, b_out in self._recent]
        if exceeds(max(actual), actual[0]) or not exceeds(min(gaps[1:]), gaps[0]):
            return False
        self.keep = size
        return True


class PlaneFit:
    """Running sums for the least-squares fit of z = alpha · x + beta · y."""

    def __init__(self) -> None:
        self._sums = [0.0] * 5

    def add(self, x: float, y: float, z: float) -> None:
        terms = (x * x, x * y, y * y, x * z, y * z)
        self._sums = [total + term for total, term in zip(self._sums, terms, strict=True)]

    def coefficients(self) -> tuple[float, float] | None:
        """None while the points do not decide them."""
        xx, xy, yy, xz, yz = self._sums
        if not (determinant := xx * yy - xy * xy):
            return None
        return (xz * yy - yz * xy) / determinant, (yz * xx - xz * xy) / determinant
