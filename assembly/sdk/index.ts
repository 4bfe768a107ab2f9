// What a user's protocol imports, as "pirrus/sdk". docs/reference/module.md lists it, and all of it is a promise.

export { config } from "../abi/config";
export { flash_erase, flash_program, flash_read, health_read, radio_send } from "../abi/host";
export { input, scratch } from "../base/buffers";
export { advanceClock, nowMs, uptimeMs } from "../base/clock";
export { random, randomUpTo } from "../base/random";
export { Health } from "../failure/health";
export { BROADCAST } from "../wire/frames";
export { address_of, start } from "./boot";
export { log, report } from "./console";
export { arm, cancel, fired, nextWakeMs } from "./timers";
