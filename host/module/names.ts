export const MODULE_NAMES = ["node", "heartbeat", "select", "transfer"] as const;
export type ModuleName = (typeof MODULE_NAMES)[number];
