"""Numbers of a few decimal places as whole numbers, which take half the room and come back bit for bit."""

import numpy as np
import pyarrow as pa

from fewlabels.tables.packing.columnwise import Changed, map_columns

# In the metadata of an int32 field: its values are the numbers times ten to this power.
PLACES = b"decimal_places"
_SCALES = 10.0 ** np.arange(10)
_TRIAL_ROWS = 256


def pack_decimals(table: pa.Table) -> pa.Table:
    return map_columns(_packed, table)


def scale_of(field: pa.Field) -> float | None:
    """What a packed column's values are divided by. None for any other column."""
    places = (field.metadata or {}).get(PLACES)
    return None if places is None else float(_SCALES[int(places)])


def _packed(field: pa.Field, column: pa.ChunkedArray) -> Changed:
    if field.type != pa.float64():
        return field, column
    values = (column.fill_null(0.0) if column.null_count else column).to_numpy()
    with np.errstate(all="ignore"):
        trial = values[:_TRIAL_ROWS, None]
        fits = (np.rint(trial * _SCALES) / _SCALES == trial).all(axis=0)
        if not fits[places := int(fits.argmax())]:
            return field, column
        scaled = values * _SCALES[places]
        whole = np.rint(scaled, out=scaled).astype(np.int32)
    # By their bits, so that -0.0 and whatever overflowed are left as they are.
    if not np.array_equal(
        np.divide(whole, _SCALES[places], out=scaled).view(np.int64), values.view(np.int64)
    ):
        return field, column
    mask = column.is_null().to_numpy() if column.null_count else None
    return pa.field(field.name, pa.int32(), metadata={PLACES: str(places)}), pa.array(whole, mask=mask)
