// Names and numbers, as a player reads them.

/** @import { Parameter } from "./state.js" */

const KEYS = ["C", "C♯", "D", "D♯", "E", "F", "F♯", "G", "G♯", "A", "A♯", "B"];
const CAPITALS = /\b(midi|mpe|cc|a4)\b/g;
/** @type {Record<string, string>} */
const SHORT_UNITS = { semitones: "st" };
/**
 * What 0 means, where it is no amount.
 * @type {Record<string, string>}
 */
const ZEROS = {
  program: "none",
  bank: "none",
  sub_bank: "none",
  harmony_channel: "melody's",
  loudness_cc: "none",
  brightness_cc: "none",
  velocity_fixed: "off",
};
// Quoted text is the user's own, and is passed over.
const PARAMETER_NAME = /"[^"]*"|\b[a-z][a-z\d]*(?:_[a-z]+)+\b|^[a-z]+(?= cannot )/g;
const FOR_THE_TERMINAL =
  / (The panel and )?"pitchwire (demo|devices|presets)"[^.]*\.| or with --[a-z-]+/g;

/** @param {number} note */
export const keyOf = (note) => KEYS[((note % 12) + 12) % 12];
/** @param {number} note */
export const octaveOf = (note) => Math.floor(note / 12) - 1;
/** @param {number} note */
export const noteName = (note) => keyOf(note) + octaveOf(note);
/** @param {number} number */
export const minus = (number) => String(number).replace("-", "−");
/** @param {number} number */
export const signed = (number) => (number > 0 ? `+${number}` : minus(number));
/** @type {(count: number, noun: string) => string} */
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** @param {number} seconds */
export function clock(seconds) {
  const whole = Math.round(seconds);
  return `${Math.floor(whole / 60)}:${String(whole % 60).padStart(2, "0")}`;
}

/** @param {string} name Of a parameter, or of one of its choices. */
export function label(name) {
  const words = name.replace(/_(db|hz|cents|ms)$/, "").replaceAll("_", " ");
  const text = words.replace("#", "♯").replace(CAPITALS, (word) => word.toUpperCase());
  return text[0].toUpperCase() + text.slice(1);
}

/** @param {string} text */
export const withoutCommands = (text) => text.replace(FOR_THE_TERMINAL, "");

/**
 * It calls each parameter by its label.
 * @param {string} refusal
 */
export const inPlainWords = (refusal) =>
  withoutCommands(refusal).replace(PARAMETER_NAME, (found) =>
    found.startsWith('"') ? found : label(found),
  );

/**
 * @param {Parameter} parameter
 * @param {number} value
 */
export function valueText({ name, kind, unit, low, high }, value) {
  if (value === 0 && name in ZEROS) return ZEROS[name];
  if (kind === "note") return noteName(value);
  const number = Number(value.toFixed(2));
  const text = low < 0 && high > 0 ? signed(number) : minus(number);
  return `${text} ${SHORT_UNITS[unit] ?? unit}`.trim();
}

/**
 * pitchwire reads what was typed, but knows neither the short units nor the words for 0.
 * @type {(parameter: Parameter, text: string) => string}
 */
export const asTyped = ({ name }, text) =>
  text.trim().toLowerCase() === ZEROS[name] ? "0" : text.replace(/\s*st\s*$/i, "");
