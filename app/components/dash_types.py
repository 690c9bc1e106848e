"""Names for the data that Dash itself leaves free-form. Data with known fields get a type of their
own, and Plotly's figures are named in `app.components.charts`."""

from typing import Any

ComponentId = dict[str, Any]
"""A pattern-matching id. Its values are texts, numbers or wildcards such as `dash.ALL`."""

Props = dict[str, Any]
"""A component's properties, by name."""
