// Simulated time is a whole number of microseconds, which a double holds exactly for 285 years.

export const US_PER_MS = 1000;
export const US_PER_SECOND = 1_000_000;
export const US_PER_HOUR = 3600 * US_PER_SECOND;

/** Zero, as a double. With a plain 0, V8 compiles for small integers, and again once a time has outgrown them. */
export const ZERO_US = -0;
