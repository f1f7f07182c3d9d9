"""How far a draw has come."""

from fewlabels.chunks.chunk import Progress


class Meter:
    """Progress over passes whose number is not known beforehand. It never goes back."""

    def __init__(self, report: Progress | None) -> None:
        self._report, self._shown = report, 0.0

    def span(self, start: float, end: float) -> Progress:
        return lambda done: self.show(start + (end - start) * done)

    def show(self, share: float) -> None:
        if self._report and share > self._shown:
            self._shown = share
            self._report(share)
