"""Decision analysis: weights from pairwise judgements, scores and their weighted overlay."""

from siting.mcda.overlay import weighted_overlay
from siting.mcda.pairwise import AHP, Revision, ahp
from siting.mcda.scoring import score_by_breaks, score_by_classes

__all__ = ["AHP", "Revision", "ahp", "score_by_breaks", "score_by_classes", "weighted_overlay"]
