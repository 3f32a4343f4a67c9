"""With MIDI thru, a foot is always obeyed and an echo never is."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as some

from pitchwire.bridge.live.midi_out.output import MidiOutput
from pitchwire.bridge.live.midi_out.pipe import Packet
from pitchwire.engine import Settings
from pitchwire.engine.midi.chain import Controls, MidiChain
from pitchwire.engine.midi.messages import is_control, is_pedal, is_program_change, on_channel

STEP_S = 0.01


class Stage:
    """The engine's encoder, the MIDI output, and a DAW that sends it all back on channel 5."""

    def __init__(self, delays, overruns=False):
        self.settings, self.step, self.delays = Settings(), 0, delays
        self.sent, self.obeyed, self._on_the_way = [], [], []
        self._chain = MidiChain(100, self.settings)
        overrun_s = (lambda: self.step // 30 * 30 * STEP_S) if overruns else None
        self._output = MidiOutput(self._write, overrun_s, may_loop=True)

    def change(self, **changes):
        self.settings = self.settings.changed(changes)

    def foot(self, message, place=0):
        """`place` puts it among the echoes that arrive at the same moment."""
        due = [index for index, each in enumerate(self._on_the_way) if each[0] <= self.step]
        self._on_the_way.insert(
            due[place] if place < len(due) else len(self._on_the_way), (0, message)
        )

    def wait(self, steps):
        for _ in range(steps):
            now_s = self.step * STEP_S
            arrived = [message for due, message in self._on_the_way if due <= self.step]
            self._on_the_way = [each for each in self._on_the_way if each[0] > self.step]
            for message in arrived:
                if not self._output.loopback.is_echo(message, now_s):
                    self._obey(message)
            self._chain.adopt(Controls(self.settings), self.step)
            messages = [event.message for event in self._chain.collect()[0]]
            self._output.forward(Packet(1, self.step, now_s, STEP_S, messages), now_s)
            self._output.send_due(now_s)
            self.step += 1

    def _obey(self, message):
        if is_pedal(message):
            self.change(sustain=message[2] >= 64)
        if is_pedal(message) or is_program_change(message):
            self.obeyed.append(message[1:])

    def _write(self, message):
        self.sent.append(message)
        if is_control(message) or is_program_change(message):
            self._on_the_way += [(self.step + each, on_channel(message, 4)) for each in self.delays]
        return True


CHANGES = [
    *({"sustain": each} for each in (True, False)),
    *({"midi_channel": each} for each in (1, 2, 3)),
    *({"midi_mode": each} for each in ("notes", "bend", "mpe")),
    *({"harmony_channel": each} for each in (0, 2)),
    *({"program": each, "bank": each} for each in (1, 2)),
]
# In steps: no thru, one track, a track that takes longer than a second, and two tracks.
loops = some.sampled_from([(), (1,), (3,), (40,), (150,), (2, 2), (1, 7)])
moves = some.one_of(some.sampled_from([0, 127, 127, 0, 20, 90]), some.sampled_from(CHANGES))
scripts = some.lists(
    some.tuples(moves, some.sampled_from([1, 2, 3, 7, 40, 60]), some.integers(0, 4))
)


@settings(derandomize=True, max_examples=120, deadline=None, database=None)
@given(loops, some.booleans(), scripts)
def test_foot_echo_osc_and_changes_in_any_order(delays, overruns, script):
    stage, feet, is_down = Stage(delays, overruns), [], False
    for move, steps, place in [*script, ({}, 220, 0)]:
        if isinstance(move, dict):
            stage.change(**move)
            is_down = move.get("sustain", is_down)
        else:
            stage.foot(bytes([0xB0, 64, move]), place)
            feet.append(bytes([64, move]))
            is_down = move >= 64
        stage.wait(steps)
        assert stage.obeyed == feet
    pedals = {message[0]: message[2] for message in stage.sent if is_pedal(message)}
    assert any(pedals.values()) == is_down


@pytest.mark.parametrize("delays", [(), (3,)])
def test_a_foot_chooses_a_preset_soon_after_a_program_went_out(delays):
    stage = Stage(delays)
    stage.change(program=6)
    stage.wait(10)
    stage.foot(bytes([0xC0, 4]))
    stage.wait(100)
    stage.foot(bytes([0xC0, 5]))
    stage.wait(1)
    assert stage.obeyed == [bytes([4]), bytes([5])]


def test_a_program_that_comes_back_without_its_mark_is_still_an_echo():
    stage = Stage(())
    stage.change(program=6)
    stage.wait(10)
    stage.foot(bytes([0xC0, 5]))
    stage.wait(1)
    assert not stage.obeyed
