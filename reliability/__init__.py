"""How safe masonry is. Knows no finite elements.

Each subpackage names its own public API, and none is imported from here:

- `assessment`: from test results to a safe strength, and a wall's reliability under vertical load
- `limit_states`: FORM, SORM and sampling for any limit-state function
- `shear`: bracing walls
- `bending`: brickwork in horizontal bending
"""

__all__ = ["assessment", "bending", "limit_states", "shear"]
