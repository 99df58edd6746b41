import pytest

from smallfisheries import snapshot, watch

FILES = (
    *("book/assumptions.toml", "book/data/landings.csv", "book/data/scenarios.toml", "book/index.qmd"),
    *("package/model.py", "package/reading/words.toml", "libraries/numpy-2.0.dist-info/METADATA"),
)


@pytest.fixture
def book(tmp_path, monkeypatch):
    """The working folder: a tiny book, with stand-ins for the package and the libraries beside it."""
    around = tmp_path.resolve()
    for name in FILES:
        (around / name).parent.mkdir(parents=True, exist_ok=True)
        (around / name).write_text("1")
    for module in (snapshot, watch):
        monkeypatch.setattr(module, "ROOTS", [around / "package"])
    monkeypatch.setattr(snapshot, "LIBRARIES", [around / "libraries"])
    monkeypatch.delenv("SMALLFISHERIES_ENGINE", raising=False)
    monkeypatch.chdir(around / "book")
    return around / "book"
