"""The beta distribution over ln(p/(1 − p)), where its density is smooth, has one peak and never underflows."""

from typing import Any

import numpy as np

from reportgen.estimators.core import special


def log_density_ratio(offset: Any, origin: float, a: float, b: float) -> Any:
    """ln of the density at `origin + offset` over that at `origin`, without cancellation for huge a and b."""
    return -a * _log_blend(-offset, -origin) - b * _log_blend(offset, origin)


def _log_blend(offset: Any, origin: float) -> Any:
    """ln(1 − p + p·e^offset) for the p whose log odds are `origin`."""
    near = np.log1p(special.expit(origin) * np.expm1(np.clip(offset, -1, 1)))
    far = np.logaddexp(special.log_expit(-origin), special.log_expit(origin) + offset)
    return np.where(np.abs(offset) < 1, near, far)
