"""What a teacher's Markdown becomes."""

import re

import pytest
from qpoly.components.markup.prose import rendered


@pytest.mark.parametrize(
    ("markdown", "formulas"),
    [
        ("$5 and $10", []),
        ("$5-$10, or $20.", []),
        (r"$5 for $x$, $6 for $\xi$", ["x", r"\xi"]),
        (r"\$5 and 6\$", []),
        ("$2n$ and $3$", ["2n", "3"]),
        ("$ x $, $2x $ and $y$2", ["x", "2x", "y"]),
    ],
)
def test_prices_are_text_and_maths_is_maths(markdown, formulas):
    html = rendered(markdown)
    assert re.findall(r'data-tex="([^"]*)"', html) == formulas
    assert html.count("$") == markdown.count("$") - 2 * len(formulas)


def test_a_picture_becomes_a_note():
    html = rendered("![<b>pic](pic.png) ![](plot.png)")
    assert re.findall("“(.*?)” is left out", html) == ["&lt;b&gt;pic", "plot.png"]
    assert not re.search("<(a|img|b)[ >]", html)
