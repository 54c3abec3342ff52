import pytest

from qtgraph.errors import InputError
from qtgraph.trellis.constructions.trivial import trivial_trellis
from tests.presented import presented, widths


def test_each_distinct_word_has_a_path_of_its_own():
    trellis = trivial_trellis(iter(["cab", "abc", "abd", "abc"]))
    assert widths(trellis) == [1, 3, 3, 1]
    assert presented(trellis) == {"abc": {"abc", "abd", "cab"}}


def test_words_may_be_sequences_and_of_one_letter():
    assert presented(trivial_trellis([(0, 1), [1, 2]])) == {"01": {"01", "12"}}
    assert presented(trivial_trellis({"a": ["X", "Y"], "b": ["Y"]})) == {
        "a": {"X", "Y"},
        "b": {"Y"},
    }


@pytest.mark.parametrize("words", [[], [""], ["a", "ab"], "abc", [1, 2], None, {}, {"a": []}])
def test_what_is_no_block_code_is_refused(words):
    with pytest.raises(InputError):
        trivial_trellis(words)
