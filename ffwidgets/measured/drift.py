"""Noise that persists along a sweep, such as a lamp's drift, judged from the residuals of a fit.

A fit absorbs much of any slow drift, so the residuals' own autocorrelation understates it. The restricted
likelihood (Patterson and Thompson, 1971) allows for that. It weighs many kinds of noise here, each a mix
of an independent part and one whose correlation falls exponentially with the distance between two points.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

import numpy as np

from ffwidgets.measured.points import Floats

#: Each kind's persistence, as a share of the sweep, and the share of its variance that persists.
#: The longest is a random walk, as far as one sweep can tell. The first kind is independent noise.
_PERSISTENCES, _SHARES = np.transpose(
    [(1, 0), *product(np.geomspace(0.004, 3, 11), (0.3, 0.6, 0.85, 0.97, 0.999))]
)
#: The odds on independent noise, before the residuals are seen.
_ODDS_ON_INDEPENDENCE = 2
#: Longer sweeps are averaged into at most this many blocks before their pattern is judged.
_MOST_BLOCKS = 128


@dataclass(frozen=True)
class Drift:
    """The noise of `count` points. `variances` has each kind's variance, times the chance of that kind."""

    count: int
    variances: Floats

    @classmethod
    def of(cls, terms: Floats, residuals: Floats) -> "Drift":
        """From the residuals of a least-squares fit that had a column of `terms` for each unknown."""
        waves = _as_waves(np.column_stack([terms, residuals]))
        spectra, freedom = _spectra(len(waves)), len(waves) - terms.shape[1]
        scale = max(float(np.linalg.norm(waves[:, -1])), 1e-100)
        waves[:, -1] /= scale
        # The last diagonal element of R is the weighted residual, and the others give the determinant.
        diagonals = np.einsum("kii->ki", np.linalg.qr(waves / np.sqrt(spectra)[:, :, None], mode="r"))
        logs = np.log(np.maximum(np.abs(diagonals), 1e-100))
        likelihood = -freedom * logs[:, -1] - logs[:, :-1].sum(axis=1) - np.log(spectra).sum(axis=1) / 2
        chances = np.exp(likelihood - likelihood.max())
        chances[0] *= _ODDS_ON_INDEPENDENCE * (len(chances) - 1)
        return cls(len(residuals), chances / chances.sum() * (scale * diagonals[:, -1]) ** 2 / freedom)

    def variance_of(self, influence: Floats) -> Floats:
        """The variance of some results, each with a row that gives every point's influence on it."""
        waves = _as_waves(influence.T)
        return np.asarray(self.variances @ _spectra(len(waves)) @ waves**2)

    def across(self, steps: int) -> float:
        """The standard deviation of the change in the persistent part, from a point to one `steps` later."""
        lost = -np.expm1(-steps / (_PERSISTENCES * self.count))
        return float(np.sqrt(2 * self.variances @ (_SHARES * lost) / _block_size(self.count)))


def _block_size(count: int) -> int:
    """Blocks are of one size, since a mix of sizes would make a smooth drift look ragged."""
    return math.ceil(count / _MOST_BLOCKS)


def _as_waves(columns: Floats) -> Floats:
    """Each column as cosine waves along the sweep, in which a kind of noise is just a variance for each."""
    starts = np.arange(0, len(columns), _block_size(len(columns)))
    roots = np.sqrt(np.diff(starts, append=len(columns)))
    return np.asarray(_cosines(len(starts)) @ (np.add.reduceat(columns, starts) / roots[:, None]))


@lru_cache(maxsize=16)
def _cosines(count: int) -> Floats:
    waves = np.cos(np.pi * np.arange(count)[:, None] / count * (np.arange(count) + 0.5))
    return np.asarray(waves / np.linalg.norm(waves, axis=1, keepdims=True))


@lru_cache(maxsize=_MOST_BLOCKS)
def _spectra(count: int) -> Floats:
    """The variance of each wave, in a row for each kind of noise."""
    overlaps = np.fft.irfft(np.abs(np.fft.rfft(_cosines(count), 2 * count)) ** 2)[:, :count]
    overlaps[:, 1:] *= 2  # a wave's overlap with itself, shifted either way
    correlations = np.exp(-np.arange(count) / (_PERSISTENCES[:, None] * count))
    return np.asarray(1 - _SHARES[:, None] + _SHARES[:, None] * (correlations @ overlaps.T))
