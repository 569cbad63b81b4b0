"""The manual's examples print what it says they do. CONTRIBUTING.md describes how they are marked."""

import re
from collections.abc import Iterator
from pathlib import Path

import pytest
from pages import PAGES, ROOT, Block, blocks, page_name, prose
from shell import run

QUERY = re.compile(r"^\?- (.*?\.)[ \t]*(?:%[^\n]*)?\n", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ (.*)\n", re.MULTILINE)
PRINTS = re.compile(r"# Prints: (.*)")


def is_run(block: Block) -> bool:
    return "ignore" not in block.flags and (
        block.language in ("prolog", "console", "python") or block.file is not None
    )


def agrees(shown: str, printed: str, timed: bool = False) -> bool:
    """Blank lines do not count, and `...` stands for any text. In timings, so does any number for another."""

    def plain(text: str) -> str:
        if timed:
            text = re.sub(r"\d[\d.,]*", "0", text).replace(" ", "")
        return "\n".join(line.rstrip() for line in text.splitlines() if line.strip())

    pattern = ".*".join(re.escape(part) for part in plain(shown).split("..."))
    return re.fullmatch(pattern, plain(printed), re.DOTALL) is not None


class Reader:
    """Follows one page from top to bottom, in one folder."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.program = ""
        self.script = ""

    def follow(self, block: Block) -> Iterator[tuple[str, str]]:
        """Gives what the page shows and what is printed, for each thing that it runs."""
        if block.language == "prolog":
            yield self.consult(block)
        elif block.language == "console":
            _, *parts = COMMAND.split(block.text)
            assert parts, f"{block.place} has no command"
            for command, shown in zip(parts[::2], parts[1::2], strict=True):
                yield shown, self.printed(command, may_fail="fails" in block.flags)
        elif block.language == "python":
            self.script += block.text
            self.save("example.py", self.script)
            yield "\n".join(PRINTS.findall(self.script)), self.printed("python -B example.py")
        elif block.file:
            self.save(block.file, block.text)

    def consult(self, block: Block) -> tuple[str, str]:
        program, *parts = QUERY.split(block.text)
        queries, answers = parts[::2], parts[1::2]
        if program.strip():
            name = block.file or "example.pl"
            self.save(name, program)
            # Loading a script would run it.
            if program.startswith("#!"):
                return "", self.printed(f"ronri check {name}")
            self.program = name
        typed = "".join(
            query + "\n" + ";\n" * answer.count(" ;\n")
            for query, answer in zip(queries, answers, strict=True)
        )
        return "".join(answers), self.printed(f"ronri {self.program}", typed)

    def save(self, name: str, text: str) -> None:
        (self.folder / name).write_text(text, encoding="utf-8")
        (self.folder / name).chmod(0o755 if text.startswith("#!") else 0o644)

    def printed(self, command: str, typed: str = "", may_fail: bool = False) -> str:
        status, output = run(command, self.folder, typed)
        return output if status == 0 or may_fail else f"{output}\n[exit status {status}]"


@pytest.mark.parametrize("page", [page for page in PAGES if any(map(is_run, blocks(page)))], ids=page_name)
def test_examples_print_what_is_shown(page: Path, tmp_path: Path) -> None:
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    reader = Reader(tmp_path)
    faults = [
        f"{block.place} shows\n{shown}\nbut the example prints\n{printed}"
        for block in filter(is_run, blocks(page))
        for shown, printed in reader.follow(block)
        if not agrees(shown, printed, timed="timed" in block.flags)
    ]
    if faults:
        pytest.fail("\n".join(faults), pytrace=False)


@pytest.mark.parametrize("page", PAGES, ids=page_name)
def test_no_transcript_escapes(page: Path) -> None:
    unchecked = [block.text for block in blocks(page) if not is_run(block) and "ignore" not in block.flags]
    assert re.findall(r"^ *(?:\?-|\$) .*", "\n".join([prose(page), *unchecked]), re.MULTILINE) == []
    assert [block.place for block in blocks(page) if block.flags - {"ignore", "fails", "timed"}] == []


def test_a_difference_is_noticed() -> None:
    assert agrees("X = 1.\n", "X = 1.\n\n")
    assert not agrees("X = 1.", "X = 2.")
    assert not agrees("", "warning: singleton variable")
    assert agrees("first\n...\nlast", "first\nsecond\nthird\nlast")
    assert not agrees("first\n...\nlast", "first\nsecond")
    assert agrees("  0.5 s  native", " 12.25 s  native", timed=True)
    assert not agrees("  0.5 s  native", "  0.5 s  bytecode", timed=True)
