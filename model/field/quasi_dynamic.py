"""The quasi-dynamic method of ISO 9806:2017: the collector equation, fitted term by term.

The heat in W/m² is fitted as a sum of columns, each times its term: `eta0_b` (the optical
efficiency), `kd` (the modifier for diffuse light), `b0`, `b1_per_deg` and `b2_per_deg2` (the beam's
incidence angle modifier), `a1`, `a2` and `a8` (the losses) and `a5` (the heat capacity).
`solution.estimate(name, over)` gives a coefficient, or its ratio to another, and its standard
error. `solution.partner(name)` gives the term whose error correlates most with it, and that
correlation.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solvarme.model import iam
from solvarme.model.field.regression import Solution, solve
from solvarme.model.kernel.collector import heat_loss
from solvarme.model.year import Array

LEAST_T_SCORE = 3.0

# The regression finds these terms multiplied by eta0_b.
_TIMES_ETA = ("kd", "b0", "b1_per_deg", "b2_per_deg2")
_EITHER_SIGN = ("b0", "b1_per_deg", "b2_per_deg2")
_REFINEMENTS = ("a2", "a8", "b2_per_deg2")
# Dropping a term hides its uncertainty. That is allowed while eta0_b is known this well with it.
_SETTLED_ETA = 0.03
# A dropped term is entangled with another if their errors go together this closely, and its own
# could be this share of the heat.
_ENTANGLED = 0.9
_NOTICED_SHARE = 0.05


@dataclass(frozen=True)
class Term:
    """A fitted coefficient of the collector equation. One that is not `kept` was dropped."""

    name: str
    value: float
    standard_error: float
    kept: bool = True
    entangled_with: str | None = None
    """The term that takes this dropped one's part, since the data cannot tell them apart."""

    @property
    def t_score(self) -> float:
        """The value in standard errors. It is negative if no collector has a value of that sign."""
        return (abs(self.value) if self.name in _EITHER_SIGN else self.value) / self.standard_error


class Undetermined(Exception):
    """The data leave open a term without which the rest would mislead."""

    def __init__(self, term: Term) -> None:
        super().__init__(term)
        self.term = term


def beam_columns(beam_w_m2: Array, cos_incidence: Array, trough: bool) -> dict[str, Array]:
    """Return the regression's columns for the beam, in W/m², by the name of their term.

    The incidence angle modifiers are linear in their coefficients, so a small one gives the slope.
    A `trough` has the form of IEC 62862-3-2, and any other collector 1 - b0 (1/cos θ - 1).
    """
    angle_deg, small = np.degrees(np.arccos(np.clip(cos_incidence, 0, 1))), 1e-6
    if trough:
        plain = iam.iec(angle_deg, 0.0)
        tried = {
            "b1_per_deg": iam.iec(angle_deg, small),
            "b2_per_deg2": iam.iec(angle_deg, 0, small),
        }
    else:
        plain, tried = iam.secant(angle_deg, 0.0), {"b0": iam.secant(angle_deg, small)}
    slopes = {name: beam_w_m2 * (modifier - plain) / small for name, modifier in tried.items()}
    return {"eta0_b": beam_w_m2 * plain} | slopes


def loss_columns(excess_k: Array, warming_k_s: Array) -> dict[str, Array]:
    """Return the regression's columns for the losses: what one unit of each adds to the heat.

    `excess_k` is the fluid's temperature over the air's, and `warming_k_s` how fast the fluid
    warms.
    """
    a1, a2, a8 = (-np.asarray(heat_loss(excess_k, *unit)) for unit in np.eye(3))  # type: ignore[arg-type]
    return {"a1": a1, "a2": a2, "a8": a8, "a5": -warming_k_s}


def _term(solution: Solution, name: str) -> Term:
    return Term(name, *solution.estimate(name, "eta0_b" if name in _TIMES_ETA else None))


def _as_dropped(solution: Solution, term: Term, column: Array, heat_w_m2: Array) -> Term:
    """Mark a term as dropped, and name the one that takes its part, if they are entangled."""
    partner, correlation = solution.partner(term.name)
    doubt_w_m2 = LEAST_T_SCORE * solution.estimate(term.name)[1] * np.abs(column).mean()
    entangled = correlation > _ENTANGLED and doubt_w_m2 > _NOTICED_SHARE * np.abs(heat_w_m2).mean()
    return Term(term.name, term.value, term.standard_error, False, partner if entangled else None)


def _next_to_drop(terms: Mapping[str, Term], needed: tuple[str, ...]) -> Term | None:
    """Return the term with the lowest t-score, or None if all are high enough.

    Refinements go first: a weak `a1` often only shares its part with `a2`.
    """
    weak = [term for term in terms.values() if term.t_score < LEAST_T_SCORE]
    refinements = [term for term in weak if term.name in _REFINEMENTS]
    if not refinements and "a1" in needed and terms.get("a1") in weak and "a2" in terms:
        return terms["a2"]
    weak_but_eta = [term for term in weak if term.name != "eta0_b"]
    return min(refinements or weak_but_eta or weak, key=lambda term: term.t_score, default=None)


def fit_terms(
    columns: Mapping[str, Array], heat_w_m2: Array, day: NDArray[np.int64], needed: tuple[str, ...]
) -> list[Term]:
    """Fit a term to each column, and drop those with a low t-score, one at a time.

    `day` holds each row's day. Raises `Undetermined` if eta0_b or a `needed` term would be dropped,
    or one whose loss would hide that eta0_b is uncertain.
    """
    kept_columns, dropped = dict(columns), dict[str, Term]()
    while True:
        solution = solve(kept_columns, heat_w_m2, day)
        terms = {name: _term(solution, name) for name in kept_columns}
        weakest = _next_to_drop(terms, needed)
        if weakest is None:
            return [(terms | dropped)[name] for name in columns]
        gone = _as_dropped(solution, weakest, kept_columns.pop(weakest.name), heat_w_m2)
        eta = terms["eta0_b"]
        unsettled = eta.standard_error > _SETTLED_ETA * abs(eta.value)
        hides = gone.name not in _REFINEMENTS and unsettled and gone.entangled_with
        if gone.name in ("eta0_b", *needed) or hides:
            raise Undetermined(gone)
        dropped[gone.name] = gone
