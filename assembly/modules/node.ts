import "../abi/errand";
import "../abi/firmware";

export { address_of } from "../node/areas";
export { append, init, receive, wake } from "../node/node";
export { __data_end, __heap_base };
