"""Write the files of the example shop."""

from datetime import date, timedelta
from pathlib import Path

from lineassign.example.files import CONTENTS as CONTENTS
from lineassign.example.files import SHOP as SHOP
from lineassign.example.files import write_files
from lineassign.example.shop import working_day


def write_example(folder: Path, *, start: date | None = None, overwrite: bool = False) -> date:
    """Returns the shop's first working day, which is not before `start`. By default it is the next after today."""
    first_day = working_day(start or date.today() + timedelta(days=1), 0)
    write_files(folder, first_day, overwrite=overwrite)
    return first_day
