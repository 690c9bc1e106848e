"""The pages. Each package here defines `PAGE`, or `PAGES` if several share their parts."""
