from smallfisheries.paths import shipped_root
from smallfisheries.render.notebooks import out_of_date


def test_the_notebooks_hold_the_code_of_the_chapters():
    assert out_of_date(shipped_root()) == [], "Run: python -m smallfisheries.render.notebooks"
