import random
from collections import deque

import pytest

from pitchwire.bridge.live.midi_out.loopback import PROBE, LoopbackFilter
from pitchwire.engine.midi.messages import is_pedal


@pytest.mark.parametrize("loop_ms", [None, 1, 30, 400])
@pytest.mark.parametrize("seed", range(5))
def test_every_move_of_a_foot_is_obeyed_and_no_echo_is(loop_ms, seed):
    moves = dict.fromkeys(sorted(random.Random(seed).sample(range(3000), 20)))
    moves = {ms: bytes([0xB0, 64, 0 if count % 2 else 127]) for count, ms in enumerate(moves)}
    echoes, on_the_way, obeyed = LoopbackFilter(), deque(), []
    for ms in range(5000):
        arrived = [moves[ms]] if ms in moves else []
        while on_the_way and on_the_way[0][0] <= ms:
            arrived.append(on_the_way.popleft()[1])
        for message in arrived:
            if echoes.is_echo(message, ms / 1000) or not is_pedal(message):
                continue
            obeyed.append(message)
            for sent in (PROBE, message):
                echoes.sent(sent, ms / 1000)
                if loop_ms:
                    on_the_way.append((ms + loop_ms, sent))
    assert len(obeyed) == len(moves)
    assert obeyed[-1][2] == 0
    if loop_ms is None:
        assert obeyed == list(moves.values())
