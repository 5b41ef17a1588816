"""The text of an LP file without its comments, and one section of it as a list of tokens.

Tokens are bare strings, with no place attached: that keeps the usual path fast. An error finds
its place by scanning the section again.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import islice

from exactlp.errors import FormatError
from exactlp.formats.doubts import Doubts
from exactlp.formats.source import Source
from exactlp.pacing import checkpoint

LESS, EQUAL, GREATER = 1, 0, -1
RELATIONS = {
    **dict.fromkeys(("<=", "=<", "<", "≤", "≦", "⩽"), LESS),
    **dict.fromkeys((">=", "=>", ">", "≥", "≧", "⩾"), GREATER),
    **dict.fromkeys(("=", "=="), EQUAL),
}
SIGNS = {"+": False, "-": True, "–": True, "—": True}  # sign -> is it negative?
TIMES = ("*", "×", "·", "⋅", "∗")
ARROWS = ("->", "→")
DIGITS = frozenset("0123456789")
NEWLINE = "\n"
GLUE = ""  # stands between a number and a name that touches it
END = "\n\n"

_BREAKS = r"\s+\-*^<>=:;\\≤≥≦⩽≧⩾⋅∗→"
_FIRST = rf"[^{_BREAKS}0-9.,/\[\]–—×·]"
# Between brackets a name may also hold signs, colons and blanks: x[-1], x[a:b], x[1, 2].
_PLAIN = rf"[^{_BREAKS}\[]*"
# A name may not open with a dot, but solvers copy such names from MPS files: .ETHSD, ...010.
_DOTTED = r"\.{1,9}[A-Za-z_]|\.{2,9}[0-9]"
_INNER_SEMICOLON = r";(?=\w)"
_NAME = (
    rf"(?:{_FIRST}|{_DOTTED}){_PLAIN}"
    rf"(?:(?:\[[^\[\]\n<>=^*]*\]|\[|{_INNER_SEMICOLON}|;++(?=[ \t]*:)){_PLAIN})*"
)
# Without its exponent, 0x1 is 0 times x1.
_HEXADECIMAL = r"0[xX](?:[0-9a-fA-F]++\.?+|\.[0-9a-fA-F])[0-9a-fA-F]*+[pP][-+]?[0-9]++"
_ANY_TOKEN = (
    rf"[+]|->?|{_HEXADECIMAL}"
    r"|(?:[0-9]+(?:\.[0-9]*|[/_][0-9][0-9_.]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
    rf"|(?<=[0-9.])(?={_FIRST})"
    rf"|{_NAME}(?:[ \t]*:)?"
    # A name that opens a line and has a colon may be almost anything: "1:", "labour hours:".
    r"|\n(?:[ \t]*+(?:[^\s:;<>=\[]++|[^\W\d][\w ]*+)[ \t]*+:)?"
    r"|<->|[<>=]=|=[<>]|\S|\Z"
)
# The commonest tokens, in forms that match sooner. They never change what the pattern above finds.
_SHORTCUTS = (
    r"[+]|-(?!>)|[0-9][0-9]*+\.?+[0-9]*+(?=[ \n])"
    r"|[A-Za-z_](?<![0-9.].)[A-Za-z0-9_]*+(?=\n| [^ \t:])"
)
_TOKEN = re.compile(rf"[^\S\n]*+({_SHORTCUTS}|{_ANY_TOKEN})")
_NAMED_LINE = r"\n[ \t]*+[A-Za-z_][\w.,()]*+(?:\[[\w,]*+\])?[ \t]*+:"
_COMMENT = r"\\\*[^\\]*\*\\(.*)|\\.*"
# Other languages' comments, in the forms that no name and no term can take.
_FOREIGN_COMMENT = r"(?<![^\s;])(?:#+(?!\S).*|//.*|/\*(?:[^*/]|\*(?!/)|/(?!\*))*+\*/)"
# Minus signs and hyphens, and characters that do not show.
_LOOKALIKES = {"-": "−\u2010\u2011\u2012\ufe63\uff0d", " ": "\u200b\u2060\ufeff\u200e\u200f"}
_BLOCK = 2**18
_PIECE = 2**14


class Text:
    """`body` is a newline and then the file without comments; places in it map back to the file."""

    def __init__(self, source: Source) -> None:
        self.source, self.token = source, _TOKEN
        self.flows = False  # whether sections and rows may share a line
        self.doubts = Doubts(source)
        body = source.text
        if "\\" in body:
            body = re.sub(_COMMENT, self._without_comment, body)
        self.opens_as_c = body[:_BLOCK].lstrip().startswith(("/*", "//"))
        if "#" in body or "//" in body or "/*" in body:
            body = re.sub(_FOREIGN_COMMENT, lambda comment: re.sub(".", " ", comment[0]), body)
        if not body.isascii():
            for plain, characters in _LOOKALIKES.items():
                for character in characters:
                    body = body.replace(character, plain)
        self.body = self._as_typed = "\n" + body
        self.has_arrows = any(arrow in body for arrow in ARROWS)

    def let_names_hold_semicolons(self) -> None:
        """Take every `;` that touches a name as part of it, and not as the end of a statement."""
        self.token = re.compile(_TOKEN.pattern.replace(_INNER_SEMICOLON, ";"))

    def break_lines(self, blanks: Sequence[int]) -> None:
        """Turn the blanks at these places into line ends. Messages still give the file's lines."""
        starts, ends = [0, *[place + 1 for place in blanks]], [*blanks, len(self.body)]
        self.body = "\n".join([self.body[start:end] for start, end in zip(starts, ends)])
        self.flows = True

    def _without_comment(self, comment: re.Match[str]) -> str:
        if comment[1] and any(relation in comment[1].partition("\\")[0] for relation in "<=>≤≥"):
            message = "the text after *\\ is ignored, since a comment runs to the end of its line"
            self.doubts.add(
                "comment", lambda: comment.string.count("\n", 0, comment.end()) + 1, message
            )
        return "\n" * comment[0].count("\n")

    def pieces(self, start: int, end: int) -> Iterator[tuple[int, int]]:
        """Cut a section before some of its named lines, which no statement runs on into.

        A piece's tokens fit in the processor's cache, and their memory serves the next piece.
        """
        while start + _PIECE < end and (
            found := re.compile(_NAMED_LINE).search(self.body, start + _PIECE, end)
        ):
            yield start, found.start()
            start = found.start()
        yield start, end

    def line_at(self, place: int) -> int:
        return max(self._as_typed.count("\n", 0, place), 1)

    def error(self, place: int, cause: str) -> FormatError:
        column = place - self._as_typed.rfind("\n", 0, place) - 1
        return self.source.error(self.line_at(place), cause, column)


class Tokens:
    """The tokens of `text.body[start:end]`, closed by `END`."""

    def __init__(self, text: Text, start: int, end: int) -> None:
        self.text, self._start, self.end = text, start, end
        self.items: list[str] = []
        while start < end:
            stop = text.body.find("\n", start + _BLOCK, end)
            stop = end if stop < 0 else stop
            self.items += text.token.findall(text.body, start, stop)
            while self.items and not self.items[-1]:  # the block's end matches too
                self.items.pop()
            if (start := stop) < end:
                checkpoint()
        self.items.append(END)

    def place(self, k: int) -> int:
        """Return where token `k` starts, or for a line's end, where the text before it stops."""
        if is_blank := self.items[k] in (NEWLINE, END):
            k -= 1
            while k >= 0 and self.items[k] == NEWLINE:
                k -= 1
            if k < 0:
                return self._start
        matches = self.text.token.finditer(self.text.body, self._start, self.end)
        match = next(islice(matches, k, None))
        return match.end() - (0 if is_blank else len(match[1].lstrip()))

    def line(self, k: int) -> int:
        return self.text.line_at(self.place(k))

    def error(self, k: int, cause: str) -> FormatError:
        return self.text.error(self.place(k), cause)


def is_label(token: str) -> bool:
    return len(token) > 1 and token[-1] == ":"


def is_number(token: str) -> bool:
    return token.removeprefix(".")[:1] in DIGITS


def is_name(token: str) -> bool:
    return (
        token[:1] not in "\n0123456789,;:/[]^\\→"
        and (token[0] != "." or not (token == "." or is_number(token)))
        and token[-1] != ":"
        and token[0] not in SIGNS
        and token[0] not in RELATIONS
        and token not in TIMES
    )
