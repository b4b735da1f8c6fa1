"""Check what a sentence says, and leave its wording free."""

import math
import re

_PLAIN = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻−", "0123456789--", ",")
_NUMBER = re.compile(
    r"(?<![\w.])(?P<sign>[−-])?"
    r"(?:(?:(?P<mantissa>\d+(?:\.\d+)?)×)?10(?P<power>[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+)"
    r"|(?P<digits>\d+(?:,\d{3})*(?:\.\d+)?(?:e[+-]?\d+)?))"
    r"(?P<percent>\s?%)?"
)


def numbers_in(text):
    """In their order, however they are written. A percentage counts as its share, and the 2 of Cheb2 is no number."""
    values = []
    for found in _NUMBER.finditer(text):
        written = (found["sign"] or "") + (found["digits"] or f"{found['mantissa'] or 1}e{found['power']}")
        values.append(float(written.translate(_PLAIN)) / (100 if found["percent"] else 1))
    return values


def to_digits(value, digits=2):
    return float(f"{value:.{digits}g}")


def error_and_in_x(error):
    """An err(A, b) is quoted with its root, the error in x."""
    return to_digits(error), to_digits(error**0.5)


def carries(text, *facts):
    """Each word begins a word of the text, in any case and at any place. The numbers come in the order given."""
    quoted = iter(numbers_in(text))

    def has(fact):
        if isinstance(fact, str):
            return re.search(rf"(?<!\w){re.escape(fact)}", text, re.IGNORECASE)
        if isinstance(fact, int | float):
            return any(math.isclose(number, fact) for number in quoted)
        return any(number == fact for number in quoted)

    return all(map(has, facts))


def assert_says(text, *facts):
    """A fact is a word, a number or a `pytest.approx`."""
    assert carries(text, *facts), f"{text!r} does not carry {facts}"


def sentences(text):
    return re.split(r"(?<=\.) ", text)


def sentence_on(word, text):
    """The one sentence that has the word."""
    found = [sentence for sentence in sentences(text) if carries(sentence, word)]
    assert len(found) == 1, f"{len(found)} sentences of {text!r} have {word!r}"
    return found[0]


def user_warnings(recorded):
    """`pytest.warns` also records the ResourceWarning of any earlier test's garbage."""
    return [str(each.message) for each in recorded if issubclass(each.category, UserWarning)]
