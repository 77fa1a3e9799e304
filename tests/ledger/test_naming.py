import pytest

from ledger.naming import Names, Renaming, renamed, renaming_between, since
from schemas.errors import BadInput


def between(before, after, asked=(), former=""):
    names = (Names(products=frozenset(each)) for each in (before, former, after))
    return renaming_between(*names, dict(asked)).products


def test_a_change_of_case_is_followed_only_where_it_is_clear():
    assert between("ab", "Ab") == {"a": "A"}
    assert between("a", "aA") == {}
    assert between(["ab", "a b"], ["AB"]) == {}


def test_a_name_that_is_taken_over_does_not_bring_its_former_history():
    names = between("a", "b", {"a": "b"}, former="b")
    assert renamed({"a": 1, "b": 2}, names)["b"] == 1


@pytest.mark.parametrize(("after", "asked"), [("c", {"a": "c", "b": "c"}), ("b", {"a": "b"})])
def test_two_histories_are_not_merged(after, asked):
    with pytest.raises(BadInput, match="two histories"):
        between("ab", after, asked)


def test_renamings_follow_each_other():
    steps = [Renaming(products=each) for each in ({"a": "b"}, {"b": "c", "c": "b"}, {"b": "d"})]
    assert renamed({"a": 1, "c": 2}, since(steps, 0).products) == {"c": 1, "d": 2}
    assert renamed({"b": 1}, since(steps, 2).products) == {"d": 1}
