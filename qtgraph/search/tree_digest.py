"""Names a search tree, so that its saved pieces are never taken for pieces of another."""

import hashlib
import inspect
import sys
from collections.abc import Iterable

import numpy as np


def tree_digest(builders: Iterable[object], tables: Iterable[object]) -> str:
    """Hash the source of the modules that define `builders`, and the arrays or values they read.

    With the source in it, no version of a search can trust the pieces of another by mistake.
    """
    digest = hashlib.sha256()
    for builder in builders:
        digest.update(inspect.getsource(sys.modules[builder.__module__]).encode())
    for array in map(np.asarray, tables):
        digest.update(f"{array.dtype}{array.shape}".encode())
        digest.update(np.ascontiguousarray(array).data)
    return digest.hexdigest()
