"""The compression of the tiles and chunks of rasters, and of figures."""

import numpy as np

try:
    from isal.isal_zlib import compress
except ImportError:  # it has no wheel for some processors
    from zlib import compress  # type: ignore[assignment]


def deflate(content: np.ndarray) -> bytes:
    """The zlib format, by ISA-L if it is there: four times as fast as zlib, which takes longer than the kriging."""
    return compress(content.data, 1)
