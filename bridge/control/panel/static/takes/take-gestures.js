// A mouse, a pen or fingers on the open take: scrolling, zooming, seeking and marking a part.

import { byId, clamp } from "../common/dom.js";

/** @import { Span } from "./player.js" */
/** @import { Viewer } from "./viewer.js" */

/** @typedef {{x: number, y: number}} Spot */

/**
 * @typedef {object} Gesture From a press to its release.
 * @property {(spot: Spot) => void} drag
 * @property {() => void} [tap] It was released where it began.
 * @property {(isDone: boolean) => void} [end] After a drag, which may have been called off.
 */

const [MOUSE_SLACK_PX, FINGER_SLACK_PX] = [3, 8];
const LINE_PX = 16;
const ZOOM_PX = 300; // Of the wheel, for e times as wide.

/** @param {Viewer} viewer */
export function startGestures(viewer) {
  const [roll, { seen }] = [byId("viewer-roll"), viewer];
  /** @type {(factor: number, x: number) => void} */
  const zoom = (factor, x) => viewer.browse(() => seen.zoom(factor, seen.timeAt(x)));

  /** @type {(start: Spot, event: PointerEvent) => Gesture} */
  const onRoll = (start, event) => {
    roll.focus({ preventScroll: true });
    let last = start;
    /** @param {Spot} spot */
    const drag = (spot) => {
      viewer.browse(() => seen.scrollBy(last.x - spot.x, last.y - spot.y));
      last = spot;
    };
    const tap = () => viewer.seek(seen.timeAt(start.x));
    return { drag, tap, ...viewer.tool?.press(start, event) };
  };
  follow(roll, onRoll, zoom);
  roll.onwheel = (event) => {
    event.preventDefault();
    const [x, y] = [event.deltaX, event.deltaY].map((px) => px * (event.deltaMode ? LINE_PX : 1));
    if (event.ctrlKey || event.metaKey) zoom(Math.exp(-y / ZOOM_PX), event.offsetX);
    else if (event.shiftKey) viewer.browse(() => seen.scrollBy(x + y, 0));
    else viewer.browse(() => seen.scrollBy(x, y / 3));
  };

  follow(byId("viewer-ruler"), (start) => {
    const from_s = seen.timeAt(start.x);
    return {
      drag({ x }) {
        if (x < 0 || x > seen.width) seen.scrollBy((x - clamp(x, 0, seen.width)) / 4, 0);
        const ends = [from_s, seen.timeAt(x)].map((each) => viewer.snapped(each));
        viewer.mark(/** @type {Span} */ (ends.sort((a, b) => a - b)));
      },
      tap() {
        viewer.mark(null);
        viewer.seek(from_s);
      },
    };
  });

  const overview = byId("viewer-overview");
  follow(overview, (start) => {
    /** @param {Spot} spot */
    const drag = ({ x }) =>
      viewer.browse(() =>
        seen.scrollTo((x / overview.clientWidth) * seen.length_s - seen.span_s / 2),
      );
    return { drag, tap: () => drag(start) };
  });
}

/**
 * A second finger calls the gesture off, and pinches.
 * @param {HTMLElement} surface
 * @param {(start: Spot, event: PointerEvent) => Gesture} begin
 * @param {(factor: number, x: number) => void} [pinch]
 */
function follow(surface, begin, pinch) {
  /** @type {Map<number, Spot>} */
  const down = new Map();
  /** @type {{gesture: Gesture, start: Spot, hasMoved: boolean} | null} */
  let held = null;
  /** @param {PointerEvent} event */
  const spotOf = ({ clientX, clientY }) => {
    const { left, top } = surface.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  };
  /** @param {boolean} isDone */
  const release = (isDone) => {
    if (held?.hasMoved) held.gesture.end?.(isDone);
    else if (isDone) held?.gesture.tap?.();
    held = null;
  };
  surface.onpointerdown = (event) => {
    if (event.button) return;
    const start = spotOf(event);
    surface.setPointerCapture(event.pointerId);
    if (event.isPrimary) down.clear();
    down.set(event.pointerId, start);
    release(false);
    if (down.size === 1) held = { gesture: begin(start, event), start, hasMoved: false };
  };
  surface.onpointermove = (event) => {
    const [spot, last] = [spotOf(event), down.get(event.pointerId)];
    if (!last) return;
    const other = [...down.values()].find((each) => each !== last);
    down.set(event.pointerId, spot);
    if (other) {
      const [before, after] = [last, spot].map(({ x, y }) => Math.hypot(x - other.x, y - other.y));
      if (before && after) pinch?.(after / before, other.x);
    } else if (held) {
      const slack = event.pointerType === "mouse" ? MOUSE_SLACK_PX : FINGER_SLACK_PX;
      held.hasMoved ||= Math.hypot(spot.x - held.start.x, spot.y - held.start.y) > slack;
      if (held.hasMoved) held.gesture.drag(spot);
    }
  };
  surface.onpointerup = surface.onpointercancel = ({ pointerId, type }) => {
    down.delete(pointerId);
    release(type === "pointerup");
  };
}
