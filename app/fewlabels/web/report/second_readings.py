"""What the methods say of rows that two people read."""

from collections.abc import Iterator

from fewlabels.schemas.second_readings import Agreement
from fewlabels.web.report.phrases import rows_were
from fewlabels.web.shared.wording import counted, figure, interval


def agreement_sentences(found: Agreement, unit: str | None) -> Iterator[str]:
    if found.pairs:
        yield f"{rows_were(found.pairs)} read independently by a second person."
    if kappa := found.kappa:
        yield (
            f"The readers agreed on {found.agreed:,} of them ({found.kappa_name} "
            f"{figure(kappa.estimate, 2)}, 95% interval {figure(kappa.ci_low, 2)} to "
            f"{figure(kappa.ci_high, 2)})."
        )
    elif size := found.repeatability:
        yield (
            f"The repeatability coefficient was {' '.join(filter(None, [figure(size.estimate), unit]))} "
            f"(95% interval {interval(size.ci_low, size.ci_high)})."
        )
    elif found.pairs:
        yield f"The readers agreed on {found.agreed:,} of them."
    if found.settled:
        yield f"A lead settled {counted(found.settled, 'dispute')}."
    if found.disputes:
        yield f"{rows_were(found.disputes)} still in dispute, and counted by the mean of the readings."
    if found.waiting:
        yield f"{rows_were(found.waiting)} still waiting for a second reading."
