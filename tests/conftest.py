import pytest
from hypothesis.internal.conjecture import providers

# Hypothesis mixes in literals from whichever modules are imported, so a seed's cases would depend on the tests' order.
providers._get_local_constants = lambda: providers._local_constants


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """An empty working folder."""
    monkeypatch.chdir(tmp_path)
    return tmp_path
