// A small synth with a soft reed's tone. Every change is a glide, so that nothing clicks.

const HARMONICS = [0, 1, 0.42, 0.3, 0.12, 0.11, 0.05, 0.04, 0.02, 0.015, 0.01];
const LOUDEST = 0.22; // It leaves room for a chord.
const HELD = 0.7; // Of the attack's level.
// Time constants.
const ATTACK_S = 0.004;
const DECAY_S = 0.35;
const RELEASE_S = 0.025;
const BEND_S = 0.004;
const MOST_VOICES = 16; // Under the pedal, the oldest makes room.
const HEADROOM = 4;

/** @typedef {{oscillator: OscillatorNode, release: GainNode, start_s: number, end_s: number}} Voice */

export class Synth {
  #context;
  #wave;
  #mix;
  /** @type {Set<Voice>} */
  #voices = new Set(); // Those that have not been told to end.
  /** @type {Set<Voice>} */
  #fading = new Set();

  /**
   * @param {BaseAudioContext} context
   * @param {AudioNode} destination
   */
  constructor(context, destination = context.destination) {
    this.#context = context;
    this.#wave = new PeriodicWave(context, { imag: HARMONICS });
    // Many voices saturate softly. A compressor would do it with a delay.
    const curve = new Float32Array(4097).map((_, index) =>
      Math.tanh(HEADROOM * (index / 2048 - 1)),
    );
    this.#mix = new GainNode(context, { gain: 1 / HEADROOM });
    this.#mix.connect(new WaveShaperNode(context, { curve })).connect(destination);
  }

  /**
   * Times are on the context's clock.
   * @type {(time_s: number, note: number, velocity: number, semitones: number) => Voice}
   */
  start(time_s, note, velocity, semitones) {
    const context = this.#context;
    const [hz, force] = [440 * 2 ** ((note - 69) / 12), velocity / 127];
    const top_hz = 0.45 * context.sampleRate;
    const oscillator = new OscillatorNode(context, {
      periodicWave: this.#wave,
      frequency: Math.min(hz, top_hz),
      detune: 100 * semitones,
    });
    const frequency = Math.min(500 + hz * (1.5 + 7 * force ** 2), top_hz);
    const filter = new BiquadFilterNode(context, { frequency, Q: 0 });
    const envelope = new GainNode(context, { gain: 0 });
    const release = new GainNode(context);
    const peak = LOUDEST * (0.1 + 0.9 * force ** 1.5);
    envelope.gain.setTargetAtTime(peak, time_s, ATTACK_S);
    envelope.gain.setTargetAtTime(HELD * peak, time_s + 10 * ATTACK_S, DECAY_S);
    oscillator.connect(filter).connect(envelope).connect(release).connect(this.#mix);
    oscillator.start(time_s);

    const voice = { oscillator, release, start_s: time_s, end_s: Infinity };
    oscillator.onended = () => {
      release.disconnect();
      this.#fading.delete(voice);
    };
    if (this.#voices.size >= MOST_VOICES) this.end([...this.#voices][0], time_s);
    this.#voices.add(voice);
    return voice;
  }

  /** @type {(voice: Voice, time_s: number, semitones: number) => void} */
  bend(voice, time_s, semitones) {
    voice.oscillator.detune.setTargetAtTime(100 * semitones, time_s, BEND_S);
  }

  /** @type {(voice: Voice, time_s: number) => void} */
  end(voice, time_s) {
    if (time_s >= voice.end_s) return;
    voice.end_s = time_s;
    voice.release.gain.setTargetAtTime(0, time_s, RELEASE_S);
    voice.oscillator.stop(time_s < voice.start_s ? time_s : time_s + 12 * RELEASE_S);
    this.#voices.delete(voice);
    this.#fading.add(voice);
  }

  // Also the voices whose start or end is still to come.
  silence() {
    const now_s = this.#context.currentTime;
    for (const voice of [...this.#voices, ...this.#fading]) this.end(voice, now_s);
  }
}
