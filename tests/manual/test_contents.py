"""The manual is complete: its links lead somewhere, and it keeps up with the command and the declarations."""

import re
from pathlib import Path

import pytest
from pages import PAGES, ROOT, page_name, prose
from shell import run


def anchors(page: Path) -> set[str]:
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page: Path) -> list[tuple[Path, str]]:
    """The file and the anchor of each link within the project."""
    text = re.sub(r"``.*?``|`.*?`", "", prose(page))
    found = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text)
    return [((page.parent / file).resolve() if file else page, anchor) for file, anchor in found]


def printed(command: str) -> str:
    status, output = run(command, ROOT)
    assert status == 0, output
    return output


@pytest.mark.parametrize("page", PAGES, ids=page_name)
def test_links_lead_somewhere(page: Path) -> None:
    broken = [
        f"{file}#{anchor}"
        for file, anchor in links(page)
        if not file.exists() or (anchor and anchor not in anchors(file))
    ]
    assert broken == []


def test_the_reference_is_up_to_date() -> None:
    if printed("ronri scripts/reference.pl") != (ROOT / "docs/reference.md").read_text(encoding="utf-8"):
        pytest.fail("run: cargo run -- scripts/reference.pl > docs/reference.md", pytrace=False)


def test_every_command_and_option_is_listed() -> None:
    def options(text: str) -> set[str]:
        return set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", text))

    def offered(command: str) -> set[str]:
        return options(" ".join(re.findall(r"^ {2,6}(-\S+(?: --\S+)?)", printed(command), re.MULTILINE)))

    page = (ROOT / "docs/command.md").read_text(encoding="utf-8")
    general = offered("ronri --help")
    assert "--tier" in general and general <= options(page)
    commands = re.findall(r"^  ([a-z]+) ", printed("ronri --help"), re.MULTILINE)
    assert "test" in commands
    for command in commands:
        row = re.search(rf"^\| `{command}\b.*", page, re.MULTILINE)
        assert row, f"`ronri {command}` has no row"
        assert offered(f"ronri {command} --help") - general <= options(row[0])
