// What pitchwire tells a page, as types. page.py and view.py make it.

/** @import { SetupState } from "../setup/status.js" */
/** @import { Calibration } from "../setup/calibrate.js" */
/** @import { DawState } from "../setup/daw.js" */
/** @import { ConvertState } from "../takes/convert.js" */
/** @import { TakesState } from "../takes/takes.js" */

/** @typedef {number | string | boolean} Value */
/** @typedef {Record<string, Value>} Values By the parameter's name. */
/** @typedef {[time_s: number, pitch: number | null]} Point */

/**
 * @typedef {[time_s: number, kind: string, voice: number, ...values: number[]]} Cue
 * synth_cues.py has the kinds.
 */

/**
 * @typedef {object} Parameter A row of the parameter table.
 * @property {string} name
 * @property {string} kind
 * @property {number} low
 * @property {number} high
 * @property {string} unit
 * @property {string[]} choices
 * @property {string} help
 * @property {string} group
 * @property {boolean} is_main
 */

/** @typedef {[number: number, velocity: number, isHarmony: boolean]} Played */

/**
 * @typedef {object} Trace What was played since the last update.
 * @property {number} now_s
 * @property {boolean} has_gap
 * @property {Point[]} curve
 * @property {[time_s: number, voice: number, played: Played | null][]} notes Starts and ends.
 * @property {[voice: number, played: Played][]} sounding
 * @property {number} level_db
 * @property {[hz: number, note: number, cents: number] | null} tuning
 */

/**
 * @typedef {object} PlayState
 * @property {boolean} is_demo
 * @property {Parameter[]} parameters
 * @property {Values} values
 * @property {Values} preset_values
 * @property {string[]} edits
 * @property {string[]} locked
 * @property {number[]} scale_notes With C as 0.
 * @property {{names: string[], position: number | null, next_name: string, place: string}} setlist
 * @property {string} preset
 * @property {{name: string, description: string, is_built_in: boolean}[]} presets
 * @property {string[]} preset_problems
 * @property {Record<string, boolean>} switches By the action's name.
 * @property {number} recorded_s
 * @property {number} note_count
 * @property {Calibration | null} calibration
 * @property {[text: string, isProblem: boolean][]} notices Since the last update.
 * @property {number} handled How many of this page's commands pitchwire has dealt with.
 * @property {number[]} refused Which of them it has just refused,
 * @property {string} refusal and why.
 */

/** @typedef {PlayState & SetupState & DawState & TakesState & ConvertState} State All updates, merged. */
/** @typedef {(...keys: (keyof State)[]) => boolean} Has Whether the update held any of these. */

/**
 * @typedef {object} Part A part of the page. main.js lists them.
 * @property {(state: State, has: Has, trace?: Trace) => void} show
 * @property {() => string | void} [lose] The link has gone. It may know why.
 */

export {};
