"""Listens to what a page sends to its loudspeaker."""

import numpy as np

from pitchwire.engine.music import pitch_of_hz

# Run before the page's own scripts: all that reaches a destination also reaches an analyser.
TAP = """
window.taps = new Map();
const connect = AudioNode.prototype.connect;
AudioNode.prototype.connect = function (target, ...rest) {
    if (target instanceof AudioDestinationNode && this.context instanceof AudioContext) {
        if (!taps.has(target)) taps.set(target, new AnalyserNode(this.context, { fftSize: 4096 }));
        connect.call(this, taps.get(target));
    }
    return connect.call(this, target, ...rest);
};
"""
_READ = """() => [...taps.values()].map((tap) => {
    const samples = new Float32Array(tap.fftSize);
    tap.getFloatTimeDomainData(samples);
    return [tap.context.sampleRate, [...samples]];
})"""
_AUDIBLE = 1e-3


def _latest(page):
    """The rate, and the last tenth of a second or so."""
    taps = page.evaluate(_READ) or [(1, [0])]
    return taps[0][0], np.sum([samples for _, samples in taps], axis=0)


def is_silent(page):
    return np.abs(_latest(page)[1]).max() < _AUDIBLE


def pitches_heard(page):
    """The strong partials, the strongest first."""
    rate_hz, samples = _latest(page)
    if np.abs(samples).max() < _AUDIBLE:
        return []
    sizes = np.abs(np.fft.rfft(samples * np.hanning(len(samples)), rate_hz))
    is_peak = (sizes > np.roll(sizes, 1)) & (sizes > np.roll(sizes, -1)) & (sizes > sizes.max() / 5)
    return [
        pitch_of_hz(hz) for hz in sorted(np.flatnonzero(is_peak), key=lambda hz: -sizes[hz]) if hz
    ]


def pitch_heard(page):
    """0 in silence."""
    return next(iter(pitches_heard(page)), 0)
