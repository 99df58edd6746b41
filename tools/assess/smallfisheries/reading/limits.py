"""How large a file may be. Each limit is checked before the memory it protects is taken."""

from smallfisheries.errors import InputError

MAX_MEGABYTES = 100
MAX_STAGES = 50
MAX_STEPS = 10_000
# Every day from 1800 to 2199 is fewer than this, so more distinct times cannot be summed to fit.
MAX_DISTINCT_TIMES = 150_000
MAX_COLUMNS = 1_000
MAX_TEXT_CELLS = 25_000_000
MAX_WORKBOOK_CELLS = 10_000_000


def check_bytes(size: int, what: str, remedy: str) -> None:
    if size > MAX_MEGABYTES * 1_000_000:
        raise InputError(f"{what} is {size / 1e6:,.1f} MB, over the limit of {MAX_MEGABYTES} MB. {remedy}")


def check_extent(rows: int, columns: int, max_cells: int, elsewhere: int = 0) -> None:
    if columns > MAX_COLUMNS or elsewhere + rows * columns > max_cells:
        raise InputError(
            f"The cells reach row {rows:,} and column {columns:,}, over the limit of {MAX_COLUMNS:,} columns "
            f"or {max_cells:,} cells in all. Delete stray cells far from the table, and unused columns."
        )


def check_text_cells(count: int) -> None:
    if count > MAX_TEXT_CELLS:
        raise InputError(
            f"The file has about {count:,} cells, over the limit of {MAX_TEXT_CELLS:,}. "
            "Delete empty rows and columns, or sum the records."
        )


def check_stages(count: int) -> None:
    if count > MAX_STAGES:
        raise InputError(
            f"There are {count:,} stages, over the limit of {MAX_STAGES}. Group them into fewer stages, "
            "or choose the right columns with --stages or --stage-column."
        )
