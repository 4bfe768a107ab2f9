// Degrees, minutes and seconds, as people and receivers write them.

export interface Angle {
  /** Negative to the south and the west. */
  degrees: number;
  /** Undefined if it has no compass letter. */
  axis?: "latitude" | "longitude";
}

const MAX_CHARACTERS = 40;
/** A last "s" is seconds if minutes were "m". */
const PARTS = /^([NSEWnsew])?\s*([-+\u2212])?\s*(\d.*?)\s*([NSEWnew]|(?<!m.*)s)?$/;
/** The last few are what a wrong code page leaves of a degree sign. */
const SEPARATOR = /(?:deg|min|sec|[\s°º˚*'′’‘´"″”“:dmsÂ\ufffd-])+/;
/** NMEA runs degrees and minutes together: 4630.740N. */
const RUN_TOGETHER = /^(\d{2,3})(\d\d[.,]\d+)$/;

export function parseAngle(cell: string): Angle | undefined {
  const [, before, sign, body, after] = (cell.length <= MAX_CHARACTERS && PARTS.exec(cell)) || [];
  if (body === undefined || (before && after)) return undefined;
  const letter = (before ?? after)?.toUpperCase();
  const parts = (letter && RUN_TOGETHER.exec(body)?.slice(1)) || body.split(SEPARATOR).filter(Boolean);
  const isWellFormed = parts.every((part, at) => (at < parts.length - 1 ? /^\d+$/ : /^\d+([.,]\d+)?$/).test(part));
  const [whole, minutes = 0, seconds = 0] = parts.map((part) => Number(part.replace(",", ".")));
  // Rounding gives 60 seconds now and then.
  if (!isWellFormed || parts.length > 3 || whole > 360 || minutes > 60 || seconds > 60) return undefined;
  const isNegative = (sign !== undefined && sign !== "+") || letter === "S" || letter === "W";
  return {
    degrees: (isNegative ? -1 : 1) * (whole + minutes / 60 + seconds / 3600),
    axis: letter === undefined ? undefined : "NS".includes(letter) ? "latitude" : "longitude",
  };
}

/** True only for what could be nothing else: not for a plain number, a time of day, or an id such as N12. */
export function isAngle(cell: string): boolean {
  if (!/\d ?[°º˚]|^[NSEW] ?\d+([ :]\d|[.,]\d{3})|\d([ :]\d[\d.,]*|[.,]\d{3,}) ?[NSEW]$/.test(cell)) return false;
  return parseAngle(cell) !== undefined;
}
