"""A real synthesizer, fed from the real port, sounds the pitch that was played."""

import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from scipy import signal

from pitchwire.engine.music import hz_of
from tests.support.jack_rig import MIDI_OUT
from tests.support.live_run import LiveRun, notes_on, stop_process, wait_for

SOUND_FONT = Path("/usr/share/sounds/sf2/TimGM6mb.sf2")
PROGRAM = 79  # The ocarina.
LEGATO_CC = 68  # Makes FluidSynth a mono synth.
SYNTH_IN = "fluidsynth:midi_00"
RATE_HZ = 48_000


@pytest.fixture
def synth(rig):
    if not (shutil.which("fluidsynth") and SOUND_FONT.exists()):
        pytest.skip("FluidSynth or its SoundFont is not installed.")
    flags = ["-a", "jack", "-m", "jack", "-r", str(RATE_HZ), "-R", "0", "-C", "0", "-g", "1"]
    flags += ["-o", "audio.jack.id=fluidsynth", "-o", "midi.jack.id=fluidsynth"]
    process = subprocess.Popen(
        ["fluidsynth", *flags, SOUND_FONT],
        env={**os.environ, **rig.environment},
        stdin=subprocess.PIPE,  # It exits when this closes.
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    with process:
        try:
            rig.record_audio("fluidsynth:left")
            rig.connect(rig.footswitch, SYNTH_IN)
            rig.run_midi_out((0xC0, PROGRAM))
            yield
        finally:
            stop_process(process)


def pitch_curve(audio):
    """At every sample, from the phase of the fundamental. It shares nothing with the engine."""
    band = signal.butter(4, [hz_of(64), hz_of(78)], "bandpass", fs=RATE_HZ, output="sos")
    phase = np.unwrap(np.angle(signal.hilbert(signal.sosfiltfilt(band, audio))))
    window = signal.windows.hann(round(0.02 * RATE_HZ))
    step = signal.fftconvolve(np.gradient(phase), window / window.sum(), "same")
    return 69 + 12 * np.log2(np.maximum(step * RATE_HZ / (2 * np.pi), 1) / 440)


@pytest.mark.usefixtures("synth")
@pytest.mark.parametrize("is_mono", [True, False], ids=["mono", "poly"])
def test_a_slide_with_vibrato_sounds_within_10_cents(rig, is_mono):
    """On a poly synth, the tail of each note that the slide leaves blurs the start of the next."""
    rig.run_midi_out((0xB0, LEGATO_CC, 127 * is_mono))
    time_s = np.arange(3 * RATE_HZ) / RATE_HZ
    played = np.interp(time_s, [0.8, 2.0], [69, 73]) + 0.3 * np.sin(2 * np.pi * 5.5 * time_s)
    phase = 2 * np.pi * np.cumsum(440 * 2 ** ((played - 69) / 12)) / RATE_HZ
    audio = 0.15 * (np.sin(phase) + 0.5 * np.sin(2 * phase) + 0.25 * np.sin(3 * phase))

    flags = ["--input", "system", "--midi-api", "jack", "--set", "midi_mode=bend"]
    with LiveRun(*flags, "--set", f"legato={is_mono}", environment=rig.environment) as run:
        run.wait_until_listening()
        rig.connect(MIDI_OUT, SYNTH_IN)
        rig.connect_midi()
        rig.connect_audio()
        rig.play(audio)
        rig.wait_until_played()
        wait_for(lambda: rig.audio[-1][0] > rig.block_frames[-1] + RATE_HZ // 4)

    blocks = [block for frame, block in rig.audio if frame >= rig.block_frames[0]]
    sounded = pitch_curve(np.concatenate(blocks))
    judged = np.arange(round(0.2 * RATE_HZ), round(2.9 * RATE_HZ), 48)
    errors = {
        delay_ms: 100 * np.abs(sounded[judged + 48 * delay_ms] - played[judged])
        for delay_ms in range(100)
    }
    delay_ms = min(errors, key=lambda each: errors[each].mean())
    median, worst = np.percentile(errors[delay_ms], [50, 100])
    share = np.mean(errors[delay_ms] < 10)
    print(f"Within 10 cents: {share:.1%}. Cents: {median=:.1f}, {worst=:.1f}. {delay_ms=}.")
    assert notes_on(rig.messages)[0] == 69
    assert share > (0.99 if is_mono else 0.85)
