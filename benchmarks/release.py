"""An earlier release from this checkout's history, to run beside the present one with the same libraries."""

import compileall
import io
import subprocess
import zipfile
from pathlib import Path

COMMIT = "78332bc"


def _git(*arguments: str) -> subprocess.CompletedProcess[bytes]:
    return subprocess.run(["git", *arguments], cwd=Path(__file__).parents[1], capture_output=True, check=False)


def is_at_hand() -> bool:
    try:
        return not _git("cat-file", "-e", COMMIT).returncode
    except OSError:
        return False


def unpack(folder: Path) -> Path:
    """The folder in which `python -m geosolar` runs that release."""
    with zipfile.ZipFile(io.BytesIO(_git("archive", "--format=zip", COMMIT, "geosolar").stdout)) as archive:
        archive.extractall(home := folder / COMMIT)
    compileall.compile_dir(home, quiet=1)
    return home
