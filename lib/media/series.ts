/** A quantity over the pictures of a stream, thinned to a bounded number of points for plots. */
export interface Series {
  /** What is measured: "bit-rate", "buffer-fullness", "hdr10plus-peak". */
  id: string;
  /** The name for a legend. */
  label: string;
  /** The unit of the values. Series with one unit share a chart. */
  unit: "bit/s" | "bytes" | "%" | "pictures" | "cd/m²";
  /** How many pictures each point covers. Point `k` starts at picture `k * step`. */
  step: number;
  /** The least value of each point, or null where its pictures have none. */
  min: (number | null)[];
  /** The mean value of each point. */
  mean: (number | null)[];
  /** The greatest value of each point. */
  max: (number | null)[];
}

const POINTS = 1024;

/** Builds a `Series` in constant memory, by merging neighbouring points whenever they run out. */
export class SeriesRecorder {
  private readonly id: string;
  private readonly label: string;
  private readonly unit: Series["unit"];
  private shift = 0;
  private used = 0;
  private readonly min = new Float64Array(POINTS).fill(Infinity);
  private readonly max = new Float64Array(POINTS).fill(-Infinity);
  private readonly sum = new Float64Array(POINTS);
  private readonly count = new Float64Array(POINTS);

  constructor(id: string, label: string, unit: Series["unit"]) {
    this.id = id;
    this.label = label;
    this.unit = unit;
  }

  /** Records a value at a picture. A picture may have several values, or none. */
  add(picture: number, value: number): void {
    while (picture >>> this.shift >= POINTS) this.halve();
    const k = picture >>> this.shift;
    if (value < this.min[k]) this.min[k] = value;
    if (value > this.max[k]) this.max[k] = value;
    this.sum[k] += value;
    this.count[k]++;
    if (k >= this.used) this.used = k + 1;
  }

  /** The series so far, or nothing if it has no value. */
  finish(): Series[] {
    if (this.used === 0) return [];
    const column = (value: (k: number) => number): (number | null)[] =>
      Array.from({ length: this.used }, (_, k) => this.count[k] > 0 ? Number(value(k).toPrecision(5)) : null);
    return [{
      id: this.id,
      label: this.label,
      unit: this.unit,
      step: 2 ** this.shift,
      min: column((k) => this.min[k]),
      mean: column((k) => this.sum[k] / this.count[k]),
      max: column((k) => this.max[k]),
    }];
  }

  private halve(): void {
    for (let k = 0; k < POINTS / 2; k++) {
      this.min[k] = Math.min(this.min[2 * k], this.min[2 * k + 1]);
      this.max[k] = Math.max(this.max[2 * k], this.max[2 * k + 1]);
      this.sum[k] = this.sum[2 * k] + this.sum[2 * k + 1];
      this.count[k] = this.count[2 * k] + this.count[2 * k + 1];
    }
    this.min.fill(Infinity, POINTS / 2);
    this.max.fill(-Infinity, POINTS / 2);
    this.sum.fill(0, POINTS / 2);
    this.count.fill(0, POINTS / 2);
    this.used = Math.ceil(this.used / 2);
    this.shift++;
  }
}
