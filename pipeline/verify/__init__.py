"""The final redshift of a source and its status: section 8 of the paper, and one added step."""

from ideos.pipeline.verify.codes import QF, RULES, STATUSES, VERDICT_FLAGS, Z_ORIGINS, Z_SOURCES
from ideos.pipeline.verify.verdict import verify

__all__ = ["QF", "RULES", "STATUSES", "VERDICT_FLAGS", "Z_ORIGINS", "Z_SOURCES", "verify"]
