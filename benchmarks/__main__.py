"""The runner: `python -m benchmarks NAME ...` runs one benchmark, and without a name lists them."""

from __future__ import annotations

import ast
import runpy
import sys
from pathlib import Path


def sources() -> dict[str, str]:
    """The text of each module that can be run. None is imported: some need rare packages."""
    paths = sorted(Path(__file__).parent.glob("[a-z]*.py"))
    texts = {path.stem: path.read_text(encoding="utf-8") for path in paths}
    return {name: text for name, text in texts.items() if '\nif __name__ == "__main__":' in text}


def docstring(source: str) -> str:
    return ast.get_docstring(ast.parse(source)) or "(no description)"


def main() -> int:
    known, name = sources(), sys.argv[1] if len(sys.argv) > 1 else "--help"
    if name in ("-h", "--help"):
        print("usage: python -m benchmarks NAME ...      (NAME --help gives the details)\n")
        for other, source in known.items():
            print(f"  {other:14} {docstring(source).splitlines()[0]}")
        return 0
    if name not in known:
        print(f"no benchmark is named {name!r}; choose from {', '.join(known)}", file=sys.stderr)
        return 2
    if {"-h", "--help"} & set(sys.argv[2:]) and "parser" not in known[name]:
        print(docstring(known[name]))
        return 0
    del sys.argv[1]
    runpy.run_module(f"benchmarks.{name}", run_name="__main__", alter_sys=True)
    return 0


if __name__ == "__main__":
    sys.exit(main())
