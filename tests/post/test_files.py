"""Whatever a case is called, its files stay in their folder."""

import re
from types import SimpleNamespace

from hypothesis import given, settings
from hypothesis import strategies as st

from wythe.post.files import case_prefix

NAMES = st.text(st.characters(exclude_categories=["Cc", "Cs"]), min_size=1, max_size=200)


@settings(derandomize=True, deadline=None, max_examples=30)
@given(NAMES)
def test_file_names_are_plain_and_distinct(name):
    study = SimpleNamespace(cases=[SimpleNamespace(name=name)] * 2)
    first, second = case_prefix(study, 0), case_prefix(study, 1)
    assert first != second and re.fullmatch(r"[a-z0-9-]{2,61}", first)
