import os
from pathlib import Path

import pytest

from smallfisheries.render import render_book


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """The folder of a built book."""
    if folder := os.environ.get("SMALLFISHERIES_BUILT_BOOK"):
        return Path(folder).resolve()
    return render_book(tmp_path_factory.mktemp("book")).html.parent
