"""A saved scenario behind its link. It needs no callback, so it can be shown with no account."""

from app.pages.share_link.downloads import routes
from app.pages.share_link.layout import layout
from app.present.planning.links import SHARED_PREFIX
from app.web.site import Page
from data.messages import N_

PAGE = Page("/s", N_("Shared scenario"), layout, prefixes=(SHARED_PREFIX,), routes=routes)
