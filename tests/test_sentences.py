"""The check of sentences can fail."""

import pytest

from tests.sentences import assert_says, carries, numbers_in, sentence_on

TEXT = "Cheb2 lowers κ from 1.24×10⁶ to 1,580. It is −8.6 % off with 4e+14 shots, not 10⁴, at n = 3."


def test_numbers_are_read_in_every_style():
    assert numbers_in(TEXT) == pytest.approx([1.24e6, 1580, -0.086, 4e14, 1e4, 3])


def test_wording_is_free_but_names_numbers_and_their_order_are_not():
    assert carries(TEXT, "shot", "cheb2", 1.24e6, pytest.approx(1600, rel=0.02), 3)
    assert not any(carries(TEXT, *facts) for facts in (["CAP"], ["hot"], [2], [1581], [1580, 1.24e6], [3, 3]))
    with pytest.raises(AssertionError, match="does not carry"):
        assert_says(sentence_on("shots", TEXT), 1580)
