"""Fitting, uncertainty and sensitivity. Nothing here knows any model: see `batches.Batch`."""
