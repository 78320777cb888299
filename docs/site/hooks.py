"""What the website needs beyond MkDocs: pages from outside docs/, and equations as MathML.

The pages are written so that a Git host shows them too. These hooks adapt them to the site.
"""

import html
import logging
import re
from pathlib import Path

from latex2mathml.converter import convert
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

ROOT = Path(__file__).resolve().parents[2]
DOCS = ROOT / "docs"
TOP_LEVEL_PAGES = {"index.md": ROOT / "README.md", "changelog.md": ROOT / "CHANGELOG.md"}

RELATIVE_LINK = re.compile(r"\[([^][]*)\]\(([\w./-]+)(#[\w.-]+)?\)")
MATH_FENCE = re.compile(r"^```math\n(.*?)^```$", re.MULTILINE | re.DOTALL)
INLINE_MATH = re.compile(r'<span class="arithmatex">\\\((.*?)\\\)</span>', re.DOTALL)
DISPLAY_MATH = re.compile(r'<div class="arithmatex">\\\[(.*?)\\\]</div>', re.DOTALL)

# Where a browser would set the converter's MathML otherwise than TeX does.
THIN_SPACE = '<mspace width="0.167em" />'
FUNCTION = r"<mi>(?:cos|sin|cosh|sinh|tanh|ln)</mi>"
TYPOGRAPHY = {
    r"<mo>&#x0002F;</mo>": "<mi>/</mi>",  # no space round a slash
    r"(&#x000(?:3D|28|5B);</mo>)<mo>(?=&#x02212;)": r'\1<mo form="prefix">',  # or after a sign
    rf"<msup>{FUNCTION}<mn>2</mn></msup>|(?<!<msup>){FUNCTION}": rf"{THIN_SPACE}\g<0>{THIN_SPACE}",
    r"<mi>(?=&#x003(?:9.|A.);)": '<mi mathvariant="normal">',  # upright Greek capitals
}

log = logging.getLogger("mkdocs.hooks")  # A warning fails the build.


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """Add the README as the front page, and the changelog."""
    for name, path in TOP_LEVEL_PAGES.items():
        files.append(File.generated(config, name, abs_src_path=str(path)))
    return files


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    """Point each link at the site's own page, and turn math fences into display equations."""
    source = Path(page.file.abs_src_path)
    names = {path: name for name, path in TOP_LEVEL_PAGES.items()}

    def relink(match: re.Match[str]) -> str:
        text, path, anchor = match.groups("")
        target = (source.parent / path).resolve()
        if target in names:
            return f"[{text}]({names[target]}{anchor})"
        if target.is_relative_to(DOCS):
            return f"[{text}]({target.relative_to(DOCS)}{anchor})"
        if not target.exists():
            log.warning("%s links to %s, which does not exist", source.name, path)
        return text  # The site does not hold the source files.

    return MATH_FENCE.sub(r"$$\n\1$$", RELATIVE_LINK.sub(relink, markdown))


def on_page_content(content: str, **_: object) -> str:
    """Typeset the equations, so that the reader's browser needs no script for them."""
    content = INLINE_MATH.sub(lambda match: mathml(html.unescape(match[1])), content)
    return DISPLAY_MATH.sub(lambda match: equation(html.unescape(match[1])), content)


def mathml(tex: str, display: str = "inline") -> str:
    """Convert one formula."""
    result = convert(tex, display=display)
    if "\\" in result:  # The converter copies a command that it does not know.
        log.warning("unknown TeX command in %s", tex)
    for pattern, replacement in TYPOGRAPHY.items():
        result = re.sub(pattern, replacement, result)
    return result


def equation(tex: str) -> str:
    r"""Lay out a display equation: its lines, and the number in its \tag.

    The parts of a line between \qquad are separate formulas, so that a narrow window can wrap them.
    """
    tex, _, tag = re.sub(r"\\(begin|end)\{gathered\}", "", tex).partition(r"\tag")
    lines = "".join(
        "<div>{}</div>".format("".join(mathml(part, "block") for part in line.split(r"\qquad")))
        for line in tex.split(r"\\")
    )
    number = f"<span>({tag.strip().strip('{}')})</span>" if tag else ""
    return f'<div class="equation"><div class="lines">{lines}</div>{number}</div>'
