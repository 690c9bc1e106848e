"""`/datos`: upload, preview, history, and what the store holds."""

from app.pages import Page
from app.pages.data import callbacks, holdings_callbacks  # noqa: F401
from app.pages.data.layout import PATH, layout
from app.pages.data.upload import routes
from data.messages import N_

PAGE = Page(PATH, N_("Data"), layout, menu_position=6, routes=routes)
