"""Large answers leave one at a time, and a lone one does not wait."""

import asyncio
from types import SimpleNamespace

from fastapi import Response

from fewlabels.api import lanes
from fewlabels.service.base.settings import Settings


def test_only_a_large_answer_behind_another_waits(monkeypatch):
    large, small = Response(b" " * (lanes.LARGE_BYTES + 1)), Response(b" ")

    async def answers():
        gaps = []
        request = SimpleNamespace(state=SimpleNamespace(lanes=lanes.open_lanes(Settings())))
        clock = SimpleNamespace(call_later=lambda _seconds, *call: gaps.append(call))
        monkeypatch.setattr(lanes, "get_running_loop", lambda: clock)
        assert await lanes.spaced_out(request, large) is large
        second = asyncio.create_task(lanes.spaced_out(request, large))
        assert await lanes.spaced_out(request, small) is small
        for _ in range(10):
            await asyncio.sleep(0)
        assert not second.done()
        ((end_gap, turn),) = gaps
        end_gap(turn)
        assert await second is large

    asyncio.run(asyncio.wait_for(answers(), 10))
