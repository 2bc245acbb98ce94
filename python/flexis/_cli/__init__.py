"""The command line: flags in, text out.

It may use every other folder, and none uses it.
"""

from .entry import main

__all__ = ["main"]
