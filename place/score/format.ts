// How a study's figures are written.

import { formatCount } from "../../common/format.js";
import { counted } from "../../common/input/remarks.js";
import { US_PER_HOUR } from "../../common/time.js";
import type { Study } from "../study/schema.js";

/** Three figures, or all those before the point. */
export function formatAmount(amount: number): string {
  return Math.abs(amount) < 100 ? String(Number(amount.toPrecision(3))) : formatCount(amount);
}

export function countOf(count: number, noun: string): string {
  return counted(count, noun).replace(/\d+/, formatCount(count));
}

/** At its default price of 1, keeping a copy for an hour is itself the unit. */
export function costUnit({ costs }: Study): string {
  return costs.unit ?? (costs.storage === 1 ? "copy-hours" : "units");
}

export function formatCost(study: Study, cost: number): string {
  return `${formatAmount(cost)} ${costUnit(study)}`;
}

export function formatMs(ms: number): string {
  return `${formatAmount(ms)} ms`;
}

/** Rounded down, so that a share which misses a goal never seems to meet it. */
export function formatShare(share: number): string {
  return `${(Math.floor(share * 1000 + 1e-6) / 10).toFixed(1)}%`;
}

export function formatBytes(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log2(Math.max(1, Math.abs(bytes))) / 10));
  return `${formatAmount(bytes / 1024 ** power)} ${["B", "KiB", "MiB", "GiB", "TiB"][power]}`;
}

export function formatSpan(us: number): string {
  const hours = us / US_PER_HOUR;
  if (hours < 1) return hours * 60 < 1 ? `${formatAmount(hours * 3600)} s` : `${formatAmount(hours * 60)} min`;
  return hours > 72 ? `${formatAmount(hours / 24)} days` : `${formatAmount(hours)} h`;
}

export function formatAchieved({ goal }: Study, achieved: number): string {
  return goal.mean === undefined ? formatShare(achieved) : formatMs(achieved);
}
