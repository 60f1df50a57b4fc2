"""The encoding of a large file is told from a sample, which must not mislead."""

import pytest

from accesstariff.core.tables.text import ENCODINGS, text_lines


@pytest.mark.parametrize("codec", ENCODINGS)
@pytest.mark.parametrize("rest", ["’", "é,1\n", "’é" * 600, "é’" * 600 + "\n"], ids=range(4))
def test_a_character_is_read_wherever_the_sample_ends(tmp_path, codec, rest):
    path = tmp_path / "calls.csv"
    for place in (*range(505, 515), *range(1018, 1028), *range(3066, 3076)):
        text = ("start,seconds\n" * 300)[:place] + rest
        path.write_bytes(text.encode(codec))
        assert "".join(text_lines(path, "calls.csv")) == text, place
