import { normalOf, type Random } from "../../../common/random.js";

/** The strength of one link, frame by frame. Most frames are plainly heard or plainly not, and need no logarithm. */
export class FadingLink {
  /** Of the latest frame. */
  isAudible: boolean;
  private reach = 0;
  private turn = 0;
  /** A lower `reach` cannot carry the link across the edge of hearing. */
  private readonly decisiveReach: number;

  constructor(
    private readonly meanDb: number,
    private readonly deviationDb: number,
    private readonly leastDb: number,
  ) {
    this.isAudible = meanDb >= leastDb;
    this.decisiveReach = -Math.expm1(-(((meanDb - leastDb) / deviationDb) ** 2) / 2);
  }

  get snrDb(): number {
    return this.meanDb + this.deviationDb * normalOf(this.reach, this.turn);
  }

  nextFrame(random: Random): void {
    this.reach = random.fraction();
    this.turn = random.fraction();
    this.isAudible = (this.reach < this.decisiveReach ? this.meanDb : this.snrDb) >= this.leastDb;
  }
}
