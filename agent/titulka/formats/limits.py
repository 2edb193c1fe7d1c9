"""How much a record file may ask of memory; docs/records.md states these figures."""

from titulka.core.errors import InputError
from titulka.core.messages import tr

MEGABYTE = 1 << 20

RECORD_BYTES = 4 * MEGABYTE
RECORD_FIELDS = 10_000
UNBROKEN_BYTES = 16 * MEGABYTE
# Catalogues shrink 10 to 20 times in gzip; only padding comes near its maximum of 1,032.
INFLATION_RATIO = 500
INFLATION_FREE_BYTES = 32 * MEGABYTE


class UnusableFileError(InputError):
    """Reading cannot go on. The message is a cause, to which the reader adds the file's name."""


def check_unbroken(size: int) -> None:
    """Refuse a file in which this many bytes have come without the end of a record."""
    if size > UNBROKEN_BYTES:
        limit = UNBROKEN_BYTES // MEGABYTE
        raise UnusableFileError(
            tr(
                f"přes {limit} MB dat bez konce záznamu, což je nad limit",
                f"more than {limit} MB without the end of a record, which is over the limit",
            )
        )
