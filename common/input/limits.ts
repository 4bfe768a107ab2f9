// What a user's file may cost. Past any of these it is refused.

/** An id has 16 bits, and the last few are reserved. */
export const MAX_NODES = 65_000;
/** Wide-area studies keep a latency for each pair. */
export const MAX_SITES = 10_000;
/** After unzipping. */
export const MAX_TABLE_BYTES = 128 * 2 ** 20;
/** JSON and XML become trees in memory, many times their size. */
export const MAX_TREE_BYTES = 16 * 2 ** 20;
/** JSON's lists and objects, or XML's elements. */
export const MAX_TREE_BRANCHES = 600_000;
/** The XML of a workbook's sheets, after unzipping. */
export const MAX_WORKBOOK_BYTES = 32 * 2 ** 20;
/** In one sheet. A year of readings every ten minutes fits. */
export const MAX_SHEET_ROWS = 65_000;
export const MAX_YAML_BYTES = 2 ** 20;
export const MAX_YAML_TOKENS = 400_000;
/** Each is found by a search of the whole document. */
export const MAX_YAML_ALIASES = 1000;
export const MAX_NESTING = 64;
/** Empty ones included. The longest table is a list of latencies between 2,000 sites. */
export const MAX_LINES = 5_000_000;
export const MAX_LINE_BYTES = 2 ** 20;
/** As many as a spreadsheet has. */
export const MAX_COLUMNS = 16_384;
/** For positions and series, which are held whole while their columns are worked out. */
export const MAX_HELD_ROWS = 500_000;
/** A series keeps only the cells that it uses, so this is for positions and sheets. */
export const MAX_HELD_CELLS = 4_000_000;
/** Reading takes up to 1 KB of memory a row. */
export const MAX_LINK_ROWS = 2_000_000;
export const MAX_ID_CHARACTERS = 200;
