"""The cases of the latest weeks that are still to be notified."""
