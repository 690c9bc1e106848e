"""Documents to print. They are lists of blocks, typeset by `assets/reports/report.typ`."""
