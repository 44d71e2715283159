"""A region's rules, as data: the schema, the built-in plans, and the reading of a plan file."""

from hospital_control.plans.loading import built_in, built_in_names, parse_plan, plan_text
from hospital_control.plans.schema import Plan

__all__ = ["Plan", "built_in", "built_in_names", "parse_plan", "plan_text"]
