"""Pivots by hand as a dialogue: a typed line in, a reply out."""

from __future__ import annotations

import shlex

from exactlp.certificate import Status
from exactlp.errors import InputError
from exactlp.teaching.argument import argument
from exactlp.teaching.output.terminal import terminal_fragment, terminal_lines
from exactlp.teaching.statement import statement
from exactlp.teaching.tableau import Tableau
from exactlp.text import clipped, printable, suggestion

HELP = """\
  ENTERING LEAVING   pivot on two variables. A row's name stands for its slack
  ENTERING           show the ratio test for that variable
  hint               name a good pivot
  next               make that pivot
  undo               take the last pivot back
  show, help, quit   show the tableau again, show this list, or leave
Quote a name that holds a space. For one that is also a command, say pivot or ratios first."""
_COMMANDS = ("hint", "next", "undo", "show", "help", "quit", "exit", "pivot", "ratios")


class Dialogue:
    """`tableau` is where the student stands, and `is_over` says that they have left."""

    def __init__(self, tableau: Tableau) -> None:
        self.tableau, self.is_over = tableau, False

    def greeting(self) -> str:
        model = terminal_fragment("The model", list(statement(self.tableau.problem)))
        return f"{model}\n\nType:\n{HELP}\n\n{self._shown()}"

    def reply(self, line: str) -> str:
        """A mistake gets an answer and changes nothing."""
        try:
            return self._obey(_words(line))
        except InputError as error:
            return f"No change: {error}"

    def _obey(self, words: list[str]) -> str:
        match words:
            case []:
                return ""
            case [word] if word.lower() in _COMMANDS or word == "?":
                return self._command(word.lower())
            case [word] if not suggestion(word, self.tableau.reduced_costs) and (
                near := suggestion(word, _COMMANDS)
            ):
                raise InputError(f"'{clipped(word)}' is neither a variable nor a command{near}")
            case ["ratios", entering] | [entering]:
                return self.tableau.describe_ratios(entering)
            case ["pivot", *names] | [*names] if len(names) <= 2:
                return self._go(self.tableau.pivot(*names))
        raise InputError("a pivot takes two names, the entering one first; help lists the commands")

    def _command(self, word: str) -> str:
        tableau = self.tableau
        if word in ("quit", "exit"):
            self.is_over = True
            return ""
        if word == "undo":
            if tableau.previous is None:
                raise InputError("there is no pivot to take back")
            return self._go(tableau.previous)
        if word == "show":
            return self._shown()
        if word not in ("hint", "next"):
            return HELP
        if (hint := tableau.hint) is None:
            return f"No pivot is needed: the status is {tableau.status}."
        if word == "next":
            return self._go(tableau.pivot())
        typed = " ".join(f'"{name}"' if " " in name else name for name in hint)
        return f"{tableau.describe_ratios(hint[0])}\nTry: {printable(typed)}"

    def _go(self, tableau: Tableau) -> str:
        self.tableau = tableau
        return self._shown()

    def _shown(self) -> str:
        tableau = self.tableau
        if tableau.status is Status.UNKNOWN:
            return str(tableau)
        proof = terminal_lines(argument(tableau.problem, tableau.result, 0))
        return "\n".join([str(tableau), *proof, "The checker accepts this certificate."])


def _words(line: str) -> list[str]:
    """Names may hold primes, backslashes and commas, so only double quotes and spaces count."""
    lexer = shlex.shlex(line.lstrip("\ufeff"), posix=True)
    lexer.whitespace_split, lexer.quotes, lexer.escape, lexer.commenters = True, '"', "", ""
    try:
        words = list(lexer)
    except ValueError:
        raise InputError("a quotation mark is not closed") from None
    return [word.removesuffix(",") for word in words if word != ","]
