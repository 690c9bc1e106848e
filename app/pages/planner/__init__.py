"""The scenario planner."""

from app.pages import Page
from app.pages.planner import callbacks, saving  # noqa: F401  (they register their callbacks)
from app.pages.planner.layout import layout, warm_up
from app.pages.planner.redraw import routes
from data.messages import N_

PAGE = Page("/", N_("Planner"), layout, menu_position=1, routes=routes, warm_up=warm_up)
