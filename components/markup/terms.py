"""Words that open the glossary. lesson.js does the opening."""

import re
from functools import cache, lru_cache
from html import escape

from ..model.glossary import Term, glossary


@cache
def _terms() -> dict[str, Term]:
    return {word.lower(): term for term in glossary() for word in term.words}


@cache
def _pattern() -> re.Pattern[str]:
    """A word may start a sentence and take a plural, but "cup" is not CUP."""
    words = sorted((word for term in glossary() for word in term.words), key=len, reverse=True)
    forms = (f"[{word[0]}{word[0].upper()}]{re.escape(word[1:])}" for word in words)
    return re.compile(rf"(?<![\w-])({'|'.join(forms)})s?(?![\w-])")


def marked(escaped: str, seen: set[str]) -> str:
    """Marks the terms that are not yet in `seen`, and adds them to it."""

    def mark(found: re.Match[str]) -> str:
        if (term := _terms()[found[1].lower()]).name in seen:
            return found[0]
        seen.add(term.name)
        return f'<span class="term" role="link" tabindex="0" data-term="{escape(term.name)}">{found[0]}</span>'

    return _pattern().sub(mark, escaped)


@lru_cache(maxsize=256)
def linked(text: str) -> str:
    """A plain sentence as HTML, with the first use of each term marked."""
    return marked(escape(text), set())


@cache
def glossary_html() -> str:
    """A closed dialog, which goes once into the body of every page that has terms."""
    entries = "".join(
        f'<div data-entry="{escape(term.name)}"><dt>{escape(term.name)}</dt>'
        f"<dd>{marked(escape(term.means), {term.name})}</dd></div>"
        for term in glossary()
    )
    return (
        '<dialog id="glossary" aria-label="Glossary"><form method="dialog"><h2>Glossary</h2><button>Close</button>'
        f"</form><dl>{entries}</dl></dialog>"
    )
