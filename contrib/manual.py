#!/usr/bin/python3
"""Builds the HTML manual from README.md and doc/. It needs no network, to build or to read."""

import argparse
import html
import os
import re
import shutil
import textwrap
from pathlib import Path

import markdown  # type: ignore
from markdown.extensions.codehilite import CodeHilite  # type: ignore
from pygments.formatters import HtmlFormatter

from vms_tools.results import UserError
from vms_tools.runs import run_tool

ROOT = Path(__file__).resolve().parents[1]
PAGE = """<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><title>{title}</title>
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="stylesheet" href="{top}/manual.css">
<script src="{top}/mathjax/MathJax.js?config=TeX-AMS_SVG"></script></head>
<body><nav>{menu}</nav><main>
{body}
</main></body></html>
"""
CODE_OR_FORMULA = re.compile(r"(```.*?```|`[^`]*`)|\$\$(.+?)\$\$|\$(.+?)\$", re.S)


def commented_program(path: Path) -> str:
    """Comments at the left margin become the text, and the rest stays code."""
    parts = []
    for k, part in enumerate(re.split(r"((?:^//.*\n)+)", path.read_text(), flags=re.M)):
        if k % 2:
            text = re.sub(r"^// ?", "", part, flags=re.M)
            parts.append(re.sub(r"^#", "##", re.sub(r"^# .*\n", "", text), flags=re.M))
        elif part.strip():
            parts.append("```cpp\n" + textwrap.dedent(part).strip("\n") + "\n```\n")
    return "\n".join(parts)


def to_html(text: str) -> str:
    """Formulas are hidden from Markdown, which would read their _ and * as emphasis."""
    formulas: list[str] = []

    def hide(match: re.Match[str]) -> str:
        if match[1]:
            return match[1]
        formulas.append(html.escape(rf"\[{match[2]}\]" if match[2] else rf"\({match[3]}\)"))
        return f"FORMULA{len(formulas) - 1}X"

    body = markdown.markdown(
        CODE_OR_FORMULA.sub(hide, text).replace("<details>", '<details markdown="1">'),
        extensions=["tables", "fenced_code", "codehilite", "toc", "md_in_html"],
        extension_configs={"codehilite": {"guess_lang": False}})
    return re.sub(r"FORMULA(\d+)X", lambda match: formulas[int(match[1])], body)


class Manual:
    """Starts at the README, and follows every link: to pages, pictures and source files."""

    def __init__(self, output: Path) -> None:
        self.output = output
        self.files = [ROOT / "README.md"]
        self.menu = re.findall(r"^\| \[(.+?)\]\((doc/.+?)\)", self.files[0].read_text(), re.M)

    def place_of(self, file: Path) -> Path:
        if file == ROOT / "README.md":
            return self.output / "index.html"
        place = self.output / file.relative_to(ROOT)
        return place if file.suffix == ".png" else place.with_name(
            f"{file.stem if file.suffix == '.md' else file.name}.html")

    def link(self, source: Path, target: Path) -> str:
        target = target.resolve()
        if not target.is_file():
            raise UserError(f"{source} links to {target}, which is no file. Correct the link.")
        if target not in self.files:
            self.files.append(target)
        return os.path.relpath(self.place_of(target), self.place_of(source).parent)

    def body_of(self, file: Path) -> str:
        text = file.read_text()
        if file.suffix != ".md":
            language = {".h": "cpp", ".cc": "cpp", ".geo": "cpp", ".py": "python"}.get(file.suffix)
            return (f"<h1>{file.relative_to(ROOT)}</h1>" +
                    str(CodeHilite(text, lang=language or "text").hilite()))
        text = re.sub(r"<!-- program: (\S+) -->", lambda m: commented_program(ROOT / m[1]), text)
        return re.sub(r'((?:href|src)=")([^":#]+)(?=["#])',
                      lambda m: m[1] + self.link(file, file.parent / m[2]), to_html(text))

    def write(self, file: Path) -> None:
        place = self.place_of(file)
        place.parent.mkdir(parents=True, exist_ok=True)
        if file.suffix == ".png":
            shutil.copy(file, place)
            return
        body = self.body_of(file)
        menu = "".join(f'<a href="{self.link(file, ROOT / path)}">{name}</a>'
                       for name, path in [("step-vms", "README.md"), *self.menu])
        place.write_text(PAGE.format(title=re.findall(r"<h1.*?>(.*?)</h1>", body)[0], menu=menu,
                                     top=os.path.relpath(self.output, place.parent), body=body))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path)
    parser.add_argument("--mathjax", type=Path, default=Path("/usr/share/javascript/mathjax"))
    options = parser.parse_args()

    manual = Manual(options.output)
    for file in manual.files:
        manual.write(file)
    (options.output / "manual.css").write_text(
        HtmlFormatter().get_style_defs(".codehilite") + (ROOT / "doc/manual.css").read_text())
    (options.output / "mathjax").unlink(missing_ok=True)
    (options.output / "mathjax").symlink_to(options.mathjax)
    print(f"Open {options.output / 'index.html'}")
    return 0


if __name__ == "__main__":
    run_tool(main)
