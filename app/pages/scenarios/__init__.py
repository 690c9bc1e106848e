"""The saved scenarios: manage them, and compare up to four."""

from app.pages import Page
from app.pages.scenarios import callbacks  # noqa: F401  (it registers them)
from app.pages.scenarios.downloads import routes
from app.pages.scenarios.layout import PATH, layout
from data.messages import N_

PAGE = Page(PATH, N_("Scenarios"), layout, menu_position=2, routes=routes)
