"""What any page may ask about a site's units."""

from django import template

from alarmreg.modes import selectors

register = template.Library()
register.filter("uses_modes", selectors.uses_modes)
