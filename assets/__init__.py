"""Styles, scripts, icons and report templates; a package so that wheels carry them."""
