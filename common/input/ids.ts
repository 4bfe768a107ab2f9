import { MAX_ID_CHARACTERS, MAX_NODES } from "./limits.js";
import { quote, type Remarks, type Where } from "./remarks.js";

/** Numbers the nodes of a file in the order in which they appear. */
export class NodeIds {
  readonly ids: string[] = [];
  private readonly indexes = new Map<string, number>();

  constructor(
    private readonly remarks: Remarks,
    private readonly limit = MAX_NODES,
  ) {}

  indexOf(id: string, where: Where): number {
    const known = this.indexes.get(id);
    if (known !== undefined) return known;
    if (id.length > MAX_ID_CHARACTERS || /\p{Cc}/u.test(id)) {
      throw this.remarks.error(
        `the id ${quote(id)} has a control character, or over ${MAX_ID_CHARACTERS} characters`,
        where,
      );
    }
    if (this.ids.length === this.limit) throw this.remarks.error(`over the limit of ${this.limit} nodes`, where);
    this.remarks.questionEncoding(id, where);
    this.indexes.set(id, this.ids.length);
    return this.ids.push(id) - 1;
  }

  /** Such ids are kept apart, but are more often one node typed in two ways. */
  warnOfLookalikes(): void {
    const spellings = new Map<string, string>();
    for (const id of this.ids) {
      const other = spellings.get(plainId(id));
      if (other !== undefined) {
        this.remarks.warn(`ids such as ${quote(other)} and ${quote(id)} look alike, and are taken for different nodes`);
        return;
      }
      spellings.set(plainId(id), id);
    }
  }
}

/** Without what two tools may disagree on: letter case, leading zeros, and the marks in a MAC address. */
export function plainId(id: string): string {
  if (/^\d+(\.0+)?$/.test(id)) return id.replace(/^0+(?=\d)|\.0+$/g, "");
  const lower = id.normalize().toLowerCase();
  return /^[\da-f]{2}([-:][\da-f]{2}){3,}$/.test(lower) ? lower.replace(/[-:]/g, "") : lower;
}
