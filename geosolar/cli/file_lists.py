"""Several files after one flag, as a shell gives them for `--satellite *.nc`."""

_FLAGS = ("--satellite", "--dem")
# No table of records ends like this, so a word that does can only belong to the flag.
_RASTERS = (".tif", ".tiff", ".nc", ".nc4", ".zarr", ".hgt", ".img", ".bil", ".vrt", ".dt1", ".dt2")


def with_repeated_flags(words: list[str]) -> list[str]:
    """`--dem a.tif b.tif records.csv` becomes `--dem a.tif --dem b.tif records.csv`."""
    if words[:1] == ["terrain"]:
        words = _with_repeated_records(words)
    result: list[str] = []
    flag = None
    for index, word in enumerate(words):
        if word == "--":
            return result + words[index:]
        is_first_value = bool(index) and words[index - 1] in _FLAGS
        # An ASCII grid ends as some tables do, so it counts only after another.
        endings = (*_RASTERS, ".asc") if index and words[index - 1].lower().endswith(".asc") else _RASTERS
        if flag and not is_first_value and word[:1] != "-" and word.lower().rstrip("/\\").endswith(endings):
            result.append(flag)
        elif not is_first_value:
            flag = next((each for each in _FLAGS if word.partition("=")[0] == each), None)
        result.append(word)
    return result


def _with_repeated_records(words: list[str]) -> list[str]:
    """After `--records`, the words up to the next flag or raster are records too."""
    result, listing = list[str](), False
    for word in words:
        is_table = word[:1] != "-" and not word.lower().endswith((*_RASTERS, ".asc"))
        result += ["--records"] * (listing and is_table and result[-1] != "--records") + [word]
        listing = word.partition("=")[0] == "--records" or (listing and is_table)
    return result
