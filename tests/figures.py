import plotly.graph_objects as go


def validated(figure):
    """Figures are plain dicts; this raises on any property that Plotly does not know."""
    go.Figure(figure)
    return figure
