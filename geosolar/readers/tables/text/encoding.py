"""Bytes in any common encoding, turned into blocks of whole UTF-8 lines."""

import codecs
import itertools
import re
import unicodedata
from collections.abc import Iterator

from geosolar.errors import InputError
from geosolar.readers.tables import limits
from geosolar.readers.tables.files import Source, Unusable
from geosolar.readers.tables.words import KNOWN, glued, month_named, words_of

BLOCK_BYTES = 2**23
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CONTROLS = bytes(set(range(1, 32)) - set(b"\t\n\r\x0c\x1a\x1b"))
_ALPHABETS = {
    "cp1252": ("äöüßàâæçèéêëîïôùûÿœìò", "áéíñóúüàèòçï", "áâãàçéêíóôõú", "åäöæøéü", "áðéíóúýþæö", "äöõüšž"),
    "cp1250": ("čćđšž", "áčďéěíňóřšťúůýžäĺľôŕ", "ąćęłńóśźż", "áéíóöőúüű", "ăâîşţ", "äöüß"),
}
# Spellings that the right code page hardly ever gives: Èaèak for Čačak, Genčve for Genève.
_ODD_SPELLINGS = {
    "cp1252": re.compile(r"^è[^v]|è[aeiouk]|[aeiou]è[aeiou]|[aeiou]æ|æ[aiou]|^ð|[a-z][³¹£¥¿¾¼º][a-z]|^[£¯]\w"),
    "cp1250": re.compile(r"[^aeiouyáíéěrlnčš\W]č[^aeiouáíéěkn]|nčv|[^aeiouáíéy\W]ŕ$|ĺ[^aeiou]*$|ń[aeiou]"),
}
_OTHER_PAGES = (
    "cp932",
    "cp949",
    "gb18030",
    "cp950",
    "cp1251",
    "koi8-r",
    "cp866",
    "cp1253",
    "cp1254",
    "cp1256",
    "cp874",
)
_WORD = re.compile(rb"[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*")


class Text:
    """A text file. `encoding` and `notes` are known once its blocks have been read."""

    def __init__(self, source: Source, encoding: str | None = None) -> None:
        self.source = source
        self.notes: list[str] = []
        head = source.head()
        self._wide = _wide_encoding(head)
        self._legacy = None if encoding is None else _known_encoding(encoding)
        if not self._wide:
            _refuse_binary(source, head)
        self.encoding = self._wide or "utf-8"

    def blocks(self) -> Iterator[bytes]:
        """Each ends with a line end, but for the last one of a file that has none."""
        rest = b""
        for piece, following in itertools.pairwise(itertools.chain(self._pieces(), [b""])):
            data = rest + piece if rest else piece
            lines_end = data.rfind(b"\n") + 1 or data.rfind(b"\r", 0, -1) + 1
            # A short last piece joins the block before it, so that a footer is in one block.
            cut = len(data) if not following else 0 if len(following) < 2**14 else _outside_quotes(data, lines_end)
            rest = data[cut:]
            if _has_long_line(data):
                limit = limits.size_text(limits.LINE_BYTES)
                raise Unusable(f"{self.source.name} has a line of over {limit}, the limit. It is not a table.")
            if cut:
                yield _plain_lines(self._as_utf8(data[:cut]))

    def whole(self) -> bytes:
        """For text that need not come in lines."""
        return self._as_utf8(b"".join(self._pieces()))

    def _pieces(self) -> Iterator[bytes]:
        """The file's bytes, UTF-16 already recoded."""
        decoder = codecs.getincrementaldecoder(self._wide)() if self._wide else None
        with self.source.open() as stream:
            size = 0
            # Ending at a line's end spares `blocks` two copies of each piece.
            while piece := stream.read(BLOCK_BYTES) + stream.readline(2**12):
                piece = piece if size else piece.removeprefix(codecs.BOM_UTF8)
                size += max(len(piece), 1)
                try:
                    yield decoder.decode(piece).encode() if decoder else piece
                except UnicodeError as error:
                    raise InputError(f"{self.source.name} is damaged {self._wide}. Save it again.") from error
        if decoder and decoder.getstate()[0]:
            raise InputError(f"{self.source.name} is cut off inside a character. Copy or save it again.")

    def _as_utf8(self, block: bytes) -> bytes:
        if self._wide or block.isascii():
            return block
        try:
            text = block.decode()
        except UnicodeDecodeError:
            text = self._decode_legacy(block)
        return unicodedata.normalize("NFC", text).replace("\ufeff", "").encode()

    def _decode_legacy(self, block: bytes) -> str:
        if self._legacy is None:
            words = list(dict.fromkeys(_WORD.findall(block[: 2**20]) or _WORD.findall(block)))[:2000]
            strays = [word for word in words if not _is_utf8(word)] or words
            if 2 * len(strays) <= len(words):
                self.notes.append("some letters are not UTF-8 like the rest, and were read as cp1252.")
                return _WORD.sub(_stray_as_utf8, block).decode()
            self._legacy = _page_by_vocabulary(block[: 2**13]) or _noted_code_page(strays, self.notes)
        self.encoding = self._legacy
        return block.decode(self._legacy, errors="replace")


def _page_by_vocabulary(head: bytes) -> str | None:
    """The code page in which the first lines have the most known words, if that is more than in any other."""
    counts = {}
    for page in (*_ALPHABETS, *_OTHER_PAGES):
        text = head.decode(page, errors="replace")
        runs = [run for run in set(re.findall(r"[^\W\d_]{2,}", text)) if not run.isascii()]
        words = {word for run in runs for word in words_of(run) if not word.isascii() or word == glued(run)}
        known = [word for word in words if word in KNOWN or month_named(word)]
        # By chance, a wrong page gives a known sign or two, but no long word.
        letters = [len(unicodedata.normalize("NFC", word)) for word in known]
        least = 2 if page in _OTHER_PAGES[:4] else 4
        counts[page] = sum(count for count in letters if count >= least) * (text.count("\ufffd") < 0.01 * len(text))
    second, best = sorted(counts, key=counts.__getitem__)[-2:]
    return best if counts[best] > counts[second] and best not in _ALPHABETS else None


def _has_long_line(data: bytes) -> bool:
    start = 0
    while (end := start + limits.LINE_BYTES + 1) <= len(data):
        if not (start := data.rfind(b"\n", start, end) + 1 or data.rfind(b"\r", start, end) + 1):
            return True
    return False


def encoding_of(text: bytes, notes: list[str]) -> str:
    words = [word for word in dict.fromkeys(_WORD.findall(text)) if not _is_utf8(word)]
    return _noted_code_page(words[:2000], notes) if words else "utf-8"


def _noted_code_page(words: list[bytes], notes: list[str]) -> str:
    page, sure = _guess_code_page(words)
    if not sure:
        notes.append(
            f'the text is not UTF-8 and was read as {page}. If names like "{words[0].decode(page, "replace")}" are '
            "wrong, save it as UTF-8 or name its code page, as in --unit encoding=cp1250."
        )
    return page


def _known_encoding(name: str) -> str:
    try:
        b"a".decode(name, errors="replace")
    except LookupError:
        raise InputError(f'There is no encoding "{name}". Try cp1250, cp1251 or cp1252.') from None
    return name


def _wide_encoding(head: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > 0.3 * len(head) and min(even, odd) < 0.01 * len(head):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _refuse_binary(source: Source, head: bytes) -> None:
    text = head.rstrip(b"\0")
    controls = len(text) - len(text.translate(None, _CONTROLS))
    if head and (not text or controls > 0.02 * len(text) or text.count(0) > 0.3 * len(text)):
        raise Unusable(f"{source.name} is a binary file, not a table. Save it as CSV, .xlsx or Parquet.")
    if head.startswith(b"%PDF"):
        raise Unusable(f"{source.name} is a PDF, not a table. Save the table as CSV or .xlsx.")
    if re.match(rb"(\xef\xbb\xbf)?\s*<(!doctype|html|\?xml|table)", head, re.IGNORECASE):
        raise Unusable(
            f"{source.name} is a web page or XML, not a table. Download it again, or save it as CSV or .xlsx."
        )


def _outside_quotes(data: bytes, cut: int) -> int:
    """Move a cut back to before a quoted cell that runs over the line end."""
    if b'"' not in data or data.count(b'"', 0, cut) % 2 == 0:
        return cut
    earlier = data.rfind(b"\n", 0, data.rfind(b'"', 0, cut)) + 1
    return earlier if earlier and cut - earlier < 2**16 else cut


def _plain_lines(block: bytes) -> bytes:
    if b"\r" in block:
        block = block.replace(b"\r\n", b"\n")
    if b"\r" in block:
        block = block.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return block.translate(None, b"\0\x1a") if b"\0" in block or b"\x1a" in block else block


def _is_utf8(word: bytes) -> bool:
    return "\ufffd" not in word.decode(errors="replace")


def _stray_as_utf8(word: re.Match[bytes]) -> bytes:
    def letter(escape: re.Match[str]) -> str:
        return bytes([ord(escape[0]) - 0xDC00]).decode("cp1252", errors="replace")

    return re.sub("[\udc80-\udcff]", letter, word[0].decode(errors="surrogateescape")).encode()


def _guess_code_page(words: list[bytes]) -> tuple[str, bool]:
    """The code page of the words that are not ASCII, and whether no other is as likely.

    Statistical detectors need prose, and a table offers a few place names: so spelling decides.
    """
    foreign = [word for word in words if len(word) > 2 and sum(byte > 127 for byte in word) > 0.8 * len(word)]
    if 3 * len(foreign) > len(words):
        return _other_script(foreign)
    western, central = (_misspellings(words, page) for page in _ALPHABETS)
    alike = all(word.decode("cp1252", "replace") == word.decode("cp1250", "replace") for word in words)
    legible = min(central, western) < len(words)
    return "cp1250" if central < western else "cp1252", alike or (legible and central != western)


def _misspellings(words: list[bytes], page: str) -> float:
    texts = [word.decode(page, errors="replace").lower() for word in words]
    # A lone sign is a unit's, as in m² or °C; any other is a letter that this code page lacks.
    letters = [set(re.sub(r"[\x00-\x7f°²µ–’\xa0]", "", text)) for text in texts]
    alphabets = [set(alphabet) for alphabet in _ALPHABETS[page]]
    no_language = sum(not any(word <= alphabet for alphabet in alphabets) for word in letters)
    odd = sum(bool(_ODD_SPELLINGS[page].search(text)) for text in texts)
    mixed_languages = not any(set().union(*letters) <= alphabet for alphabet in alphabets)
    return no_language + odd + mixed_languages / 2


def _other_script(words: list[bytes]) -> tuple[str, bool]:
    texts = [word.decode("cp1251", errors="replace") for word in words]
    spelt = [text.isalpha() and (text.istitle() or text.islower() or text.isupper()) for text in texts]
    if sum(spelt) >= 0.8 * len(texts):
        return "cp1251", any(text.istitle() for text in texts)
    from charset_normalizer import from_bytes

    pages = ["cp1251", "cp1253", "cp1255", "cp1256", "gb18030", "cp932", "cp949", "big5"]
    best = from_bytes(b" ".join(words), cp_isolation=pages).best()
    return best.encoding if best else "cp1252", False
