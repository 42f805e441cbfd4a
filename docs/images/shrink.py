"""Copies a figure at a size for the web: shrink.py SOURCE TARGET."""

import sys

from PIL import Image

WIDTH = 1600

source, target = sys.argv[1:]
image = Image.open(source).convert("RGB")
image = image.resize((WIDTH, round(image.height * WIDTH / image.width)), Image.Resampling.LANCZOS)
image.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=2, dither=Image.Dither.NONE).save(
    target, optimize=True
)
