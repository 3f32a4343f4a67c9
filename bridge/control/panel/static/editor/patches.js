// A change to a take's edits is a JSON merge patch (RFC 7396), as in edits_file.py.

/** @typedef {Record<string, any>} Table */

/** @param {unknown} value */
const isTable = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

/** @type {(old: Table | undefined, patch: Table) => Table} */
export function merged(old, patch) {
  const table = { ...old };
  for (const [name, value] of Object.entries(patch)) {
    table[name] = isTable(value) ? merged(table[name], value) : value;
    if (value === null || (isTable(value) && !Object.keys(table[name]).length)) delete table[name];
  }
  return table;
}

/**
 * It touches only what the patch does, and so leaves another page's edits alone.
 * @type {(old: Table | undefined, patch: Table) => Table}
 */
export const inverseOf = (old, patch) =>
  Object.fromEntries(
    Object.entries(patch).map(([name, value]) => [
      name,
      isTable(value) ? inverseOf(old?.[name], value) : (old?.[name] ?? null),
    ]),
  );
