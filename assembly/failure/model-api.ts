// What a user's failure model imports, as "pirrus/model".

export { PPM } from "../abi/limits";
export { Health } from "./health";
