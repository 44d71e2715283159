"""A region's rules, as data: the schema, the built-in plans, and the reading of a plan file."""

from apps.plans.loading import built_in, built_in_names, parse_plan, plan_text
from apps.plans.schema import Plan

__all__ = ["Plan", "built_in", "built_in_names", "parse_plan", "plan_text"]
