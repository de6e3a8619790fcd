"""Text, from a file or a worksheet: in blocks for the parser, and a sample for the guess."""

import codecs
import io
import re
from bisect import bisect
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import accumulate
from pathlib import Path
from typing import IO, NamedTuple

import numpy as np

from ...checks import warn
from ..numbers import marks
from ..source import check_size, open_bytes
from ..table import Options

BLOCK = 2**20  # characters that are parsed at a time
LONGEST_LINE = 2**25  # characters
HEAD, TAIL = 5000, 500  # the most lines from which the layout is guessed
_IN_NUMBERS = "0123456789+-eE.,;| \t"
_QUOTED = re.compile(r'"(?:[^"]|"")*+"')
_MAY_BE_DATA = re.compile(r'^\s*[-+.\d"]|[,;\t|]\s*"?[-+.\d]')

Line = tuple[int, str]  # its number from 1, and its text


class Block(NamedTuple):
    """Whole lines, each with its line end."""

    first: int  #: the number of the first
    size: int  #: the number of lines
    text: str

    def lines(self) -> list[Line]:
        """Return the lines with their numbers."""
        return list(enumerate(self.text.split("\n")[:-1], self.first))


@dataclass
class Text:
    """Text that can be opened more than once. Making one reads it through, for `sample`."""

    name: str
    open: Callable[[], IO[bytes]]
    options: Options
    encoding: str = "utf-8"

    def __post_init__(self) -> None:
        self.unfinished: int | None = None  #: the number of a last line that has no line end
        # Once glibc has freed so large an array, it reuses the memory of one block for the
        # next, and does not ask the system for it anew. That saves a third of the time.
        np.empty(30 * 2**20, np.uint8)
        self.unquote = False
        self.sample = self._head_and_tail()
        if _has_quoted_rows([line for _, line in self.sample if line]):
            self.unquote = True
            self.sample = self._head_and_tail()

    def blocks(self, first: int = 1, last: int | None = None) -> Iterator[Block]:
        """Yield the lines from `first` to `last`."""
        number, characters = 1, 0
        with io.TextIOWrapper(self.open(), self.encoding) as file:
            while (last is None or number <= last) and (text := _read_block(file)):
                characters += len(text)
                check_size(characters, "the content")
                text = text.replace("\ufeff", "").removesuffix("\x1a")
                if self.unquote:
                    text = re.sub(r'(?m)^"(.*)"$', r"\1", text).replace('""', '"')
                codes = np.frombuffer(text.encode(), np.uint8)  # far quicker than text.count
                size = int(np.count_nonzero(codes == ord("\n")))
                if not text.endswith("\n"):
                    text, size = text + "\n", size + 1
                    self.unfinished = number + size - 1
                begin = max(first - number, 0)
                end = size if last is None else min(last - number + 1, size)
                if begin < end:
                    if end - begin < size:
                        text = "\n".join(text.split("\n")[begin:end]) + "\n"
                    yield Block(number + begin, end - begin, text)
                number += size

    def has_shown(self, first: int, last: int) -> bool:
        """Are all of these lines in the sample?"""
        return sum(first <= number <= last for number, _ in self.sample) > last - first

    def _head_and_tail(self) -> list[Line]:
        start = max((self.options.first_row or self.options.names_row or 1) - 20, 1)
        lines: dict[int, str] = {}
        final: deque[Block] = deque(maxlen=2)
        for block in self.blocks(last=self.options.last_row):
            if block.first <= 200:
                lines.update(_head_lines(block.text, block.first))
            if start > 1 and start - block.size < block.first <= start + 200:
                skip = max(start - block.first, 0)
                lines.update(_head_lines(block.text, block.first, skip))
            final.append(block)
        if final:
            tail = "".join(block.text for block in final).rsplit("\n", TAIL + 1)[-TAIL - 1 : -1]
            tail = tail[-_sample_size(tail) :]
            lines.update(enumerate(tail, final[-1].first + final[-1].size - len(tail)))
        return sorted(lines.items())


def _has_quoted_rows(lines: list[str]) -> bool:
    """Is each whole row in quotes, as when a spreadsheet has saved a table as one column?"""
    quoted = [line[1:-1] for line in lines if _QUOTED.fullmatch(line)]
    if not quoted:
        return False
    first, middle = quoted[0], quoted[len(quoted) // 2]
    # A spreadsheet leaves a title or a setting bare, as that has no delimiter.
    if len(quoted) < len(lines):
        top = lines.index(f'"{first}"')
        below = [line for line in lines[top:] if not _QUOTED.fullmatch(line)]
        if any(map(_MAY_BE_DATA.search, below)):
            return False
        rivals = sum(bool(_MAY_BE_DATA.search(line)) for line in lines[:top])
        numeric = [line for line in quoted if any(map(marks, re.split(r"[,;\t|]", line)))]
        if len(numeric) < rivals + 2:
            return False
    if marks(middle):  # "1,5" is one number, unless the first row has two names
        return "," in middle and bool(re.search(r"[^\d\s],\S|\S,[^\d\s]", first))
    return bool(re.search(r"[,;\t|]", middle))


def _head_lines(text: str, first: int, skip: int = 0) -> list[Line]:
    """Return the first lines, and more if a header has many short ones."""
    lines = text.split("\n", skip + HEAD)[skip:-1]
    early = lines[: bisect(list(accumulate(map(len, lines))), 2**16)]
    titles = max((i for i, line in enumerate(early, 1) if line.strip(_IN_NUMBERS)), default=0)
    return list(enumerate(lines[: titles + _sample_size(lines)], first + skip))


def _sample_size(lines: list[str]) -> int:
    """Of long lines, fewer make a sample."""
    return max(50, 2**15 * len(lines) // (1 + sum(map(len, lines))))


def _read_block(file: IO[str]) -> str:
    """Read whole lines, and a few more if a quoted cell runs on."""
    text = file.read(BLOCK) + _read_line(file)
    if '"' in text and text.count('"') % 2:
        for _ in range(100):
            text += (line := _read_line(file))
            if line.count('"') % 2:
                break
    return text


def _read_line(file: IO[str]) -> str:
    line = file.readline(LONGEST_LINE)
    if len(line) == LONGEST_LINE:
        raise ValueError("a line is over the limit of 32 MiB; write one sample in each row")
    return line


def from_lines(name: str, lines: list[str], options: Options) -> Text:
    """Return a source of lines that are in memory."""
    content = "".join(f"{line}\n" for line in lines).encode()
    return Text(name, partial(io.BytesIO, content), options)


def from_file(path: Path, options: Options) -> Text:
    """Return the text of a file, in the first encoding in which all of it can be read."""
    with open_bytes(path) as file:
        start = file.read(4096)
    opener = partial(open_bytes, path)
    if encoding := options.encoding or _wide_encoding(start):
        return Text(str(path), opener, options, encoding)
    if b"\0" in start.rstrip(b"\0")[:1024]:
        raise ValueError("this is neither text nor a format that fatiguelib reads")
    for encoding in ("utf-8", "cp1252", "latin-1"):  # the last one reads anything
        with suppress(UnicodeDecodeError):
            source = Text(str(path), opener, options, encoding)
            break
    # Western text has only the odd letter beyond ASCII, such as µ. Other scripts have runs.
    if encoding != "utf-8" and re.search(rb"[\x80-\xff]{3}", start):
        warn(f"{path}: not UTF-8, so read as {encoding}; if names look wrong, give --encoding")
    return source


def _wide_encoding(start: bytes) -> str | None:
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    for encoding, high, low in [("utf-16-le", 1, 0), ("utf-16-be", 0, 1)]:
        if 4 * start[high::2].count(0) > len(start) > 50 * start[low::2].count(0):
            return encoding  # without a byte-order mark, every other byte is zero
    return None
