"""Lets the invoice's page, which lies below the bill run, show a draft's review."""

from django import template

from billing.runs.selectors.review import review_of

register = template.Library()
register.filter("review", review_of)
