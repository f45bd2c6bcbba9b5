"""Decision analysis: weights from pairwise judgements, scores and their weighted overlay."""

from siting.mcda.overlay import weighted_overlay
from siting.mcda.pairwise import AHP, Revision, ahp, combine_experts
from siting.mcda.scoring import score_by_breaks, score_by_classes, score_continuously

__all__ = [
    "AHP",
    "Revision",
    "ahp",
    "combine_experts",
    "score_by_breaks",
    "score_by_classes",
    "score_continuously",
    "weighted_overlay",
]
