"""A file with both `id` and `row_id`, for a dataset whose own ids are called `id`."""

from fewlabels.chunks.source import Source
from fewlabels.schemas.problems import Fault
from fewlabels.service.base.errors import Refusal
from fewlabels.tables import MeasurementFile
from fewlabels.tables.errors import MAX_FAULTS, lines_named, quote, shorten


def goes_by_row_id(dataset: Source, sheet: MeasurementFile) -> bool:
    """Where the two disagree, one is some tool's own count. Refuses the file if either could be."""
    pairs = {
        entry.line: (entry.row_id, other)
        for entry in sheet.entries
        if (other := sheet.row_ids.get(entry.line, entry.row_id)) != entry.row_id
    }
    if not pairs or sheet.is_from_labeling_tool:
        return bool(pairs)
    known = dataset.locate(row_id for pair in pairs.values() for row_id in pair)
    if not any(other in known for _, other in pairs.values()):
        return False
    if not any(own in known for own, _ in pairs.values()):
        return True
    faults = [
        Fault(
            line=line,
            column=sheet.id_column,
            value=shorten(own),
            message=f"Its {quote(sheet.id_column)} is {quote(own)}, and its 'row_id' is {quote(other)}.",
        )
        for line, (own, other) in pairs.items()
    ]
    raise Refusal(
        "ambiguous_file",
        f"Nothing was stored. The columns {quote(sheet.id_column)} and 'row_id' name different rows on "
        f"{lines_named(list(pairs))}. Set id_column to the one that holds this dataset's ids.",
        faults[:MAX_FAULTS],
        fields=["id_column"],
    )
