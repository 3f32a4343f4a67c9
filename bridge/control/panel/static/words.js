// Names and numbers, as a player reads them.

const KEYS = ["C", "C♯", "D", "D♯", "E", "F", "F♯", "G", "G♯", "A", "A♯", "B"];
const CAPITALS = /\b(midi|mpe|cc|a4)\b/g;
const SHORT_UNITS = { semitones: "st" };

export const keyOf = (note) => KEYS[((note % 12) + 12) % 12];
export const octaveOf = (note) => Math.floor(note / 12) - 1;
export const noteName = (note) => keyOf(note) + octaveOf(note);
export const minus = (number) => String(number).replace("-", "−");
export const signed = (number) => (number > 0 ? `+${number}` : minus(number));
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

export function clock(seconds) {
  const whole = Math.round(seconds);
  return `${Math.floor(whole / 60)}:${String(whole % 60).padStart(2, "0")}`;
}

export function label(name) {
  const words = name.replace(/_(db|hz|cents)$/, "").replaceAll("_", " ").replace("#", "♯");
  const text = words.replace(CAPITALS, (word) => word.toUpperCase());
  return text[0].toUpperCase() + text.slice(1);
}

export function valueText({ kind, unit, low, high }, value) {
  if (kind === "note") return noteName(value);
  const number = Number(value.toFixed(2));
  const text = low < 0 && high > 0 ? signed(number) : minus(number);
  return `${text} ${SHORT_UNITS[unit] ?? unit}`.trim();
}

// pitchwire reads what was typed, but does not know the short units.
export const asTyped = (text) => text.replace(/\s*st\s*$/i, "");
