"""Comments in files of syndromes and of noise, where `%` and `//` begin none."""

import re

# A spreadsheet's error value, such as #N/A or #DIV/0!, stands in a cell and is no comment.
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]{3,5}[!?]).*")


def uncommented(line: str) -> str:
    """Return a line without its comment.

    >>> uncommented("0101  # first"), uncommented("#REF!,1")
    ('0101', '#REF!,1')
    """
    comment = _COMMENT.search(line)
    return line[: comment.start()].rstrip() if comment else line
