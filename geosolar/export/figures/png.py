"""PNG files of figures. Pillow tries five filters on each row, which takes longer than drawing the figure."""

import struct
import zlib

import numpy as np

from geosolar.export.deflate import deflate
from geosolar.version import __version__

_SIGNATURE, _TRUE_COLOUR_WITH_OPACITY, _FILTER_UP = b"\x89PNG\r\n\x1a\n", 6, 2


def png_bytes(pixels: np.ndarray, dpi: float) -> bytes:
    """From bytes by row, column, and red, green, blue and opacity."""
    height, width, _ = pixels.shape
    rows, filtered = pixels.reshape(height, -1), np.empty((height, 1 + 4 * width), dtype=np.uint8)
    filtered[:, 0], filtered[0, 1:] = _FILTER_UP, rows[0]
    np.subtract(rows[1:], rows[:-1], out=filtered[1:, 1:])
    per_metre = round(dpi / 0.0254)
    chunks = {
        b"IHDR": struct.pack(">2I5B", width, height, 8, _TRUE_COLOUR_WITH_OPACITY, 0, 0, 0),
        b"tEXt": f"Software\0geosolar {__version__}".encode(),
        b"pHYs": struct.pack(">2IB", per_metre, per_metre, 1),
        b"IDAT": deflate(filtered),
        b"IEND": b"",
    }
    return _SIGNATURE + b"".join(
        struct.pack(">I", len(content)) + kind + content + struct.pack(">I", zlib.crc32(kind + content))
        for kind, content in chunks.items()
    )
