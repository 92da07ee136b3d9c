"""Reading and checking policy files."""

from pricing.policies.checks import data_check
from pricing.policies.summary import policy_summary

__all__ = ["data_check", "policy_summary"]
