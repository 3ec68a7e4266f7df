"""The atlases that come with the package, and open by name."""

from pathlib import Path

from geosolar.runtime.outputs import PathLike

READY_ATLASES = ("world", "nikolic")


def shipped_folder(name: str) -> Path:
    """`maps` or `stations`: inside an installed package, or beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / name if (package / name).is_dir() else package.parent / name


def folder_or_ready(path: PathLike) -> PathLike:
    """`path` itself or, if there is no such folder, the ready atlas of that name."""
    return shipped_folder("maps") / str(path) if str(path) in READY_ATLASES and not Path(path).is_dir() else path
