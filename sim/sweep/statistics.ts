export interface Estimate {
  mean: number;
  /** Half the width of the mean's 95% confidence interval; null from one value. */
  margin: number | null;
}

const CONFIDENCE = 0.95;

/** The chance that Student's t is within `sqrt(freedom) * tan(angle)` of zero, as a finite series. */
function chanceWithin(angle: number, freedom: number): number {
  const isOdd = freedom % 2 === 1;
  const cosine = Math.cos(angle);
  let sum = 0;
  for (let power = Number(isOdd), term = cosine ** power; power <= freedom - 2; power += 2) {
    sum += term;
    term *= (cosine * cosine * (power + 1)) / (power + 2);
  }
  return isOdd ? (2 / Math.PI) * (angle + Math.sin(angle) * sum) : Math.sin(angle) * sum;
}

const criticalValues = new Map<number, number>();

function criticalValue(freedom: number): number {
  const known = criticalValues.get(freedom);
  if (known !== undefined) return known;
  let angle = 0;
  for (let step = Math.PI / 4; step > 1e-15; step /= 2) {
    if (chanceWithin(angle + step, freedom) <= CONFIDENCE) angle += step;
  }
  const value = Math.sqrt(freedom) * Math.tan(angle);
  criticalValues.set(freedom, value);
  return value;
}

/** Takes values one at a time, by Welford's method, and leaves out the nulls. */
export class Estimator {
  private count = 0;
  private mean = 0;
  private squares = 0;

  add(value: number | null): void {
    if (value === null) return;
    const gap = value - this.mean;
    this.mean += gap / ++this.count;
    this.squares += gap * (value - this.mean);
  }

  estimate(): Estimate | null {
    const { count, mean, squares } = this;
    if (count === 0) return null;
    return { mean, margin: count > 1 ? criticalValue(count - 1) * Math.sqrt(squares / (count - 1) / count) : null };
  }
}

export function estimateOf(values: readonly (number | null)[]): Estimate | null {
  const estimator = new Estimator();
  for (const value of values) estimator.add(value);
  return estimator.estimate();
}
