import json

import pytest

from smallfisheries import __version__
from smallfisheries.errors import RenderError
from smallfisheries.paths import shipped_root
from smallfisheries.render.citation import read_citation
from smallfisheries.render.pandoc import pandoc
from smallfisheries.render.sources import read_book

OWN = """title: "Fish & chips: 50% of {reefs}"
version: 1.10
date-released: 2031-05-04
license: [MIT, CC-BY-4.0]
doi: 10.0000/example
authors:
  - {family-names: Student, given-names: A.}
  - name: Reefs, Nets and Boats
"""


def test_the_book_is_cited_at_the_version_of_its_package():
    assert read_citation(read_book(shipped_root())).version == f"Version {__version__}"


def test_pandoc_reads_back_from_the_bibtex_what_the_file_says(root):
    (root / "CITATION.cff").write_text(OWN)
    citation = read_citation(read_book(root))
    assert citation.imprint == "Version 1.10 · 4 May 2031 · Licence: MIT, CC-BY-4.0"
    (work,) = json.loads(pandoc(citation.bibtex, root, "--from=bibtex", "--to=csljson"))
    assert "Fish & chips: 50% of {reefs}" in work["title"]
    assert work["author"] == [{"family": "Student", "given": "A."}, {"literal": "Reefs, Nets and Boats"}]
    assert (work["issued"], work["DOI"], "URL" in work) == (
        {"date-parts": [[2031]]},
        "10.0000/example",
        False,
    )


def test_a_file_from_an_earlier_release_has_no_date_and_is_given_none(root):
    (root / "CITATION.cff").write_text(OWN.replace("date-released: 2031-05-04\n", ""))
    citation = read_citation(read_book(root))
    assert (citation.released, citation.date, "year" in citation.bibtex) == ("", "", False)


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [("2031-05-04", "May 2031", "date-released is written as"), ("title", "tile", "'title' is missing")],
)
def test_a_slip_is_named(root, old, new, reason):
    (root / "CITATION.cff").write_text(OWN.replace(old, new))
    with pytest.raises(RenderError, match=f"CITATION.cff: .*{reason}"):
        read_citation(read_book(root))
