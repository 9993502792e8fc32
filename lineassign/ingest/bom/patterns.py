"""Lists of words as patterns."""

import re


def words(*alternatives: str) -> re.Pattern[str]:
    """Any of them, in any case, where no letter stands before it. A ~ is an optional space, underscore or hyphen."""
    return re.compile(rf"(?<![A-Z])(?:{'|'.join(alternatives).replace('~', '[ _-]?')})", re.IGNORECASE)
