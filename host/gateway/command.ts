// What may arrive on the command topic. A command can ask for a visit, and for nothing else.

import { z } from "zod";
import { parseJson } from "../collect/stored-json.js";

const MAX_COMMAND_BYTES = 4096;

const Id = z.union([z.string().max(128), z.number()]);
const Command = z.strictObject({
  command: z.literal("collect"),
  id: Id.optional(),
  sources: z
    .array(z.union([z.string(), z.int().transform(String)]))
    .min(1)
    .optional(),
});
export type Command = z.infer<typeof Command>;

export interface Refusal {
  id?: Command["id"];
  error: string;
}

export function parseCommand(payload: Buffer, isRetained: boolean): Command | Refusal {
  if (payload.length > MAX_COMMAND_BYTES) return { error: `a command has at most ${MAX_COMMAND_BYTES} bytes` };
  const json = parseJson(payload.toString().trim());
  if (json === undefined) return { error: 'expected JSON, such as {"command":"collect"}' };
  const id = z.object({ id: Id }).safeParse(json).data?.id;
  if (isRetained) return { id, error: "a retained command would run again at every connection" };
  const { data, error } = Command.safeParse(json);
  if (data) return data;
  const [{ path, message }] = error.issues;
  return { id, error: path.length > 0 ? `${path.join(".")}: ${message}` : message };
}
