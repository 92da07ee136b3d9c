"""Models of claim counts and claim costs."""

from pricing.claims.comparison import glm_compare, glm_counts
from pricing.claims.frequency import frequency_glm
from pricing.claims.prediction import glm_predict, pure_premium
from pricing.claims.severity import severity_glm

__all__ = ["frequency_glm", "glm_compare", "glm_counts", "glm_predict", "pure_premium", "severity_glm"]
