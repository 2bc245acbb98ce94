"""Prints each dependency of `pyproject.toml` pinned to its lowest declared version."""

import re
from pathlib import Path

text = (Path(__file__).parent.parent / "pyproject.toml").read_text(encoding="utf-8")
for name, floor in re.findall(r'"([\w-]+)>=([\d.]+)"', text):
    print(f"{name}=={floor}")
