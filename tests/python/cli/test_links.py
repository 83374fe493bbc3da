"""Every link in the manual leads somewhere, and every page is in its contents."""

import re

from builds import ROOT

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").rglob("*.md"))]


def prose(page):
    return re.sub(r"(?ms)^```.*?^```", "", page.read_text("utf-8"))


def links(page):
    for target in re.findall(r"\]\(([^)\s]+)\)", prose(page)):
        if "://" not in target:
            path, _, anchor = target.partition("#")
            yield (page.parent / path).resolve() if path else page, anchor


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.+)", prose(page))
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_finds_its_file_and_its_heading():
    found = [(page, path, anchor) for page in PAGES for path, anchor in links(page)]

    broken = [
        f"{page.name}: {path.name}#{anchor}"
        for page, path, anchor in found
        if not path.exists() or (anchor and anchor not in anchors(path))
    ]

    assert len(found) > len(PAGES)
    assert broken == []


def test_the_contents_list_every_page():
    contents = ROOT / "docs" / "README.md"

    assert {path for path, _ in links(contents)} | {contents} == set(PAGES[2:])


def test_code_and_definitions_name_only_pages_that_exist():
    files = [*(ROOT / "python_models").rglob("*.py"), *(ROOT / "definitions").rglob("*.yml")]
    named = {
        name for path in files for name in re.findall(r"docs/[\w/-]+\.md", path.read_text("utf-8"))
    }

    assert named
    assert [name for name in named if not (ROOT / name).is_file()] == []
