"""Bonds, meshes and joints. Imports no compiled code, so that a study is checked quickly."""
