// Asking pitchwire about takes. Whatever goes wrong is thrown as a sentence to show.

import { element } from "../common/dom.js";
import { withToken } from "../common/link.js";
import { warn } from "../common/notices.js";

/**
 * @typedef {object} Take listed.py makes it.
 * @property {string} name Of its folder.
 * @property {string} title What it has been named, if anything.
 * @property {string} source The file that it was converted from, if any.
 * @property {number} saved_s
 * @property {number} length_s Once it is trimmed.
 * @property {number} recorded_s
 * @property {string} preset
 * @property {number | null} bpm
 * @property {string[]} files
 * @property {boolean} is_whole
 * @property {boolean} is_starred
 * @property {string} problem
 * @property {string} [stamp] It changes when the take does.
 * @property {string} [slot] Where it waits, if it has been deleted.
 */

const TRY_AGAIN = 503;

/** @type {Record<string, string>} */
const FILE_TITLES = {
  "corrected.mid": "Corrected MIDI",
  "live.mid": "Live MIDI",
  "audio.wav": "Audio",
  "settings.toml": "Settings",
};

export class Failure extends Error {
  /**
   * @param {string} message
   * @param {boolean} mayPass Whether asking again may help.
   */
  constructor(message, mayPass) {
    super(message);
    this.mayPass = mayPass;
  }
}

/** @param {Take} take */
export const titleOf = ({ title, source, name }) => title || source || name;

/** @type {(take: string, ...parts: string[]) => string} */
export const pathOf = (take, ...parts) => ["/takes", encodeURIComponent(take), ...parts].join("/");

/** @param {Take} take */
export const linksTo = ({ name, files }) =>
  files.map((file) =>
    element("a", { href: withToken(pathOf(name, file)), download: "" }, FILE_TITLES[file]),
  );

/**
 * @param {string} path
 * @param {{method?: string, body?: object, query?: string, signal?: AbortSignal}} options
 * @returns {Promise<any>} Null if the answer is empty.
 */
export async function ask(path, { method = "GET", body, query = "", signal } = {}) {
  const lost = () => {
    throw new Failure("pitchwire is out of reach.", true);
  };
  const address = withToken(path) + (query && `&${query}`);
  const answer = await fetch(address, { method, body: JSON.stringify(body), signal }).catch(lost);
  const text = await answer.text().catch(lost);
  if (!answer.ok) throw new Failure(text, answer.status === TRY_AGAIN);
  return text ? JSON.parse(text) : null;
}

/** @param {unknown} error */
export const causeOf = (error) => (error instanceof Error ? error.message : String(error));

/**
 * If the work fails, a notice says what and why.
 * @type {(failure: string, work: () => Promise<unknown>) => Promise<boolean>}
 */
export async function attempt(failure, work) {
  try {
    await work();
    return true;
  } catch (error) {
    warn(`${failure} ${causeOf(error)}`);
    return false;
  }
}
