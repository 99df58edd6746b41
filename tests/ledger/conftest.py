import pytest

from smallfisheries.assumptions import PUBLISHED
from smallfisheries.thesis.claims import check_claims


@pytest.fixture(scope="session")
def entries():
    return {entry.claim.id: entry for entry in check_claims(PUBLISHED)}
