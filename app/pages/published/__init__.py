"""The papers' models: change anything, and see every state beside the paper's own figures."""

from app.components.model_address import MODELS_PATH
from app.pages import Page
from app.pages.published import callbacks  # noqa: F401
from app.pages.published.layout import layout
from data.messages import N_

PAGE = Page(MODELS_PATH, N_("Models"), layout, menu_position=7)
