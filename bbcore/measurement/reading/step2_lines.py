"""Step 2: cut text into lines, each of which knows if it is a comment, a title or a header."""

import csv
import re
from dataclasses import dataclass, field
from functools import cached_property

from .cell_values import MISSING, count_numbers
from .headings import parse_heading, roles_named
from .programs import GROUP_WORDS, ID_WORDS, OBJECT_WORDS
from .records import Choices, Headings, Request

LINES_SEARCHED = 500  # for the separator and the first header
SEPARATORS = ("\t", ";", ",", "|", " ")
COMMENT = re.compile(r'\s*("?#(?!N/A|[A-Z/0]+[!?])|%|//)')  # but not #N/A or #DIV/0!
COMMENT_MARKS = re.compile(r"(?i)(//|[#% ])*(columns:)?")
INNER_SPACE = re.compile(r"(?i)(?<=\w) +(?=[(\[]|n°)|(?<=track) (?=(id|index)\b)")  # "t (s)"
# As in "x against t", but not inside the brackets of "counts (summed over 3 pixels)"
PROSE = re.compile(r"(?i) (vs\.?|versus|against|over|and|of) (?![^(]*\))")
DECORATION = '#%/*=-[]" \t,;|'
# "Molecule 2 - a.tif", "# track: B" and "File b.csv", but not "# track 2 drifts here"
TITLE = re.compile(
    rf"(?i)({OBJECT_WORDS}|{GROUP_WORDS}|block|segment)([ _]?({ID_WORDS}))?"
    r"([ _#:=.]*\d+|[ _#:=]+([a-z]|\S*[\d.]\S*)|\s*[:=]\s*\S+)"
    r"\s*([-–:,;(\[].*|of \d+)?"
)
NUMBERED = re.compile(r"(?i)(?!(t|time|frame|slice|step|page)\b)([^\W\d]\D*)\d+(\.[a-z]+)?")


@dataclass
class Line:
    text: str
    separator: str
    choices: Choices = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.is_blank = not self.text.strip(' \t\xa0,;|"')
        self.is_comment = bool(COMMENT.match(self.text))
        self.is_spaced = self.separator == " "

    @cached_property
    def cells(self) -> list[str]:
        text = self.text.replace("\t", " ").strip() if self.is_spaced else self.text
        reader = csv.reader([text[:131_000]], delimiter=self.separator, skipinitialspace=True)
        return [cell.strip() for cell in next(reader, [])]

    @cached_property
    def names(self) -> list[str]:
        """Its cells as a header, which NumPy and others write as a comment."""
        text = COMMENT_MARKS.sub("", self.text, count=1)
        return Line(INNER_SPACE.sub("", text) if self.is_spaced else text, self.separator).cells

    @property
    def headings(self) -> Headings:
        return tuple(map(parse_heading, self.names))

    @property
    def roles(self) -> set[str]:
        is_prose = self.is_spaced and PROSE.search(self.text)
        return set() if is_prose else roles_named(self.headings, self.choices)

    @property
    def names_t_and_x(self) -> bool:
        filled = [name for name in self.names if name.lower() not in MISSING]
        return len(filled) - count_numbers(filled) > 1 and {"t", "x"} <= self.roles

    @property
    def series(self) -> set[str]:
        """The word of a line such as '# kinesin 1'."""
        found = NUMBERED.fullmatch(self.text.strip(DECORATION))
        return {found[2]} if found else set()

    def title(self, series: set[str] | None = None) -> str:
        """Return a title's words, if any. 'Kinesin 2' is a title if 'Kinesin' is in `series`."""
        words = self.text.strip(DECORATION)
        is_row = not self.is_spaced and count_numbers(self.cells) > 1  # '#Track 2,0.5,1.5'
        is_title = TITLE.fullmatch(words) or (series and series & self.series)
        return words if is_title and not is_row else ""


class Sheet:
    """The lines of a text file, or of one sheet of a workbook, which has a name."""

    def __init__(self, text: str, request: Request, name: str = "") -> None:
        text = text.replace("\ufeff", "").strip("\x1a")  # joined files keep their byte-order marks
        self.texts = text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
        self.name, self.choices = name, request.choices
        # A sheet's cells are parted by tabs, unless a whole CSV file was pasted into one column.
        self.separator = "\t" if name and "\t" in text else self._find_separator()
        if '"' in text and (joined := self._join_quoted()):
            request.notes.append(
                f'{joined} lines lie inside quotes, and are not rows: is there a stray "?'
            )

    def line(self, n: int) -> Line:
        return Line(self.texts[n], self.separator, self.choices)

    def data_pattern(self) -> re.Pattern[str]:
        """Return a quick test for a line with two cells that start as numbers or formulas do."""
        marks, padding = (r" \t", "") if self.separator == " " else (self.separator, " *+")
        cell = rf"[^{marks}]*+[{marks}]"
        value = rf'{padding}"?(?:[-+−]?\.?\d|=\w)'
        return re.compile(rf"(?>(?:{cell})*?(?={value})){cell}(?:{cell})*?{value}")

    def _find_separator(self) -> str:
        """Return the separator that turns the largest share of the cells into numbers."""
        lines = (Line(text, "") for text in self.texts[:LINES_SEARCHED])
        top = [line.text for line in lines if not (line.is_blank or line.is_comment)]
        # The 1 of "Track 1" must not count in favour of spaces.
        sample = [re.sub(r"(?<=[A-Za-z]) (?=\d)", "", text) for text in top[-50:]]

        def share(separator: str) -> float:
            rows = [[cell for cell in Line(text, separator).cells if cell] for text in sample]
            numbers = sum(count_numbers(row) for row in rows if len(row) > 1)
            return numbers / max(1, sum(map(len, rows)))

        return max(SEPARATORS, key=share)

    def _join_quoted(self) -> int:
        """Make one line of a row whose quoted cell runs over several, and count those joined."""
        texts, joined = self.texts, 0
        for start, text in enumerate(texts):
            if text.count('"') % 2 == 0 or self.line(start).is_comment:
                continue
            below = (texts[n] for n in range(start, len(texts)))
            reader = csv.reader(below, delimiter=self.separator, skipinitialspace=True)
            try:
                next(reader)
            except csv.Error:
                continue  # far too long for a cell
            end = start + reader.line_num
            if '"' in texts[end - 1]:  # otherwise the quote never closes
                texts[start:end] = [" ".join(texts[start:end])] + [""] * (reader.line_num - 1)
                joined += reader.line_num - 1
        return joined
