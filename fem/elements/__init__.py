"""Solid elements, and the links that join them to each other and to the supports."""
