// The player's clock is a recording, so a take that has lost its own gets a silent one.

const RATE_HZ = 8000;
let address = "";

/**
 * The address of a WAV file, mono and of 8 bits. It holds until the next is asked for.
 * @param {number} length_s
 */
export function silence(length_s) {
  const samples = new Uint8Array(2 * Math.ceil((length_s * RATE_HZ) / 2)).fill(128);
  /** @param {number[]} values */
  const longs = (...values) => new Uint32Array(values);
  const form = [
    longs(16),
    new Uint16Array([1, 1]),
    longs(RATE_HZ, RATE_HZ),
    new Uint16Array([1, 8]),
  ];
  const parts = ["RIFF", longs(36 + samples.length), "WAVEfmt ", ...form];
  URL.revokeObjectURL(address);
  address = URL.createObjectURL(
    new Blob([...parts, "data", longs(samples.length), samples], { type: "audio/wav" }),
  );
  return address;
}
