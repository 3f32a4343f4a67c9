// An audio context that is heard on an iPhone too, and that comes back after an interruption.

import { warn } from "./notices.js";

const WAKING_MS = 3000; // Bluetooth headphones can take nearly as long.
const WAKING_EVENTS = ["pointerup", "keydown", "focus", "visibilitychange"];

/** A browser allows sound only after a press, so call it from one. */
export function newContext() {
  // Otherwise iOS mutes Web Audio by the silent switch.
  const { audioSession } = /** @type {{audioSession?: {type: string}}} */ (navigator);
  if (audioSession) audioSession.type = "playback";
  const context = new AudioContext({ latencyHint: "interactive" });
  // After a call or an alarm, iOS leaves it "interrupted", and may want a touch before it resumes.
  const wake = () => {
    if (context.state !== "running") context.resume().catch(() => {});
  };
  context.addEventListener("statechange", wake);
  for (const name of WAKING_EVENTS) addEventListener(name, wake);
  return context;
}

/**
 * Says so if it is not running soon. Clearing the timer that it returns calls that off.
 * @param {AudioContext} context
 */
export const expectSound = (context) =>
  setTimeout(() => {
    if (context.state === "running") return;
    warn("The browser cannot play sound. Check its output device, then tap the page.");
  }, WAKING_MS);
