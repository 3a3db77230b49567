"""Turns a trace into one web page that works offline. docs/viewer.md describes the page."""

from netsim._model.exports import publish as _publish
from netsim.viewer._build import write_page

__all__ = ["write_page"]

_publish(__name__)
