"""The native module, built from `src/`. The stub beside this file describes it.

It uses nothing else of the package.
"""

from ._core import *  # noqa: F403
from ._core import __all__ as __all__
