"""A saved scenario behind its link. It needs no callback, so it can be shown with no account."""

from app.pages import Page
from app.pages.shared.downloads import routes
from app.pages.shared.layout import layout
from app.results.links import SHARED_PREFIX
from data.messages import N_

PAGE = Page("/s", N_("Shared scenario"), layout, prefixes=(SHARED_PREFIX,), routes=routes)
