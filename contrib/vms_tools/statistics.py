"""Means of turbulent signals, with their statistical errors."""

from typing import Any

import numpy as np


def mean_and_error(samples: Any) -> tuple[float, float]:
    """The mean of independent samples, and its standard error."""
    return float(np.mean(samples)), float(np.std(samples, ddof=1) / np.sqrt(len(samples)))


def time_mean_and_error(signal: Any, batches: int = 4) -> tuple[float, float]:
    """Successive steps are far from independent, but the means of a few long batches nearly are."""
    return mean_and_error([batch.mean() for batch in np.array_split(np.asarray(signal), batches)])
