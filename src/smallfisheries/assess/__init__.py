"""The octopus chapter's assessment, for any fishery's stage counts."""

from smallfisheries.assess.assessment import Assessment, assess
from smallfisheries.assess.summary import as_json, as_text

__all__ = ["Assessment", "as_json", "as_text", "assess"]
