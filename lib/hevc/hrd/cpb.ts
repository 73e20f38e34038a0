/** Times closer than this are equal. It is far below one bit at any rate, and far above a day's rounding error. */
export const EPSILON = 1e-10;

/** One delivery schedule. */
export interface Schedule {
  /** In bit/s. */
  bitRate: number;
  /** In bits. */
  size: number;
  cbr: boolean;
}

/**
 * The coded picture buffer of C.2: bits arrive at a schedule's rate, and leave a unit at a time. Each arrival time is
 * one division of an exact bit count, from the last pause in delivery, so no error adds up.
 */
export class CodedPictureBuffer {
  readonly schedule: Schedule;
  /** When the last bit of the latest unit arrived, in seconds. */
  finalArrival = 0;
  /** The most bits that the buffer held while the latest unit arrived. */
  peak = 0;
  private burstStart = 0;
  private burstBits = 0;
  private held = 0;
  /** The units in the buffer, from `oldest` on. */
  private readonly removals: number[] = [];
  private readonly sizes: number[] = [];
  private oldest = 0;

  constructor(schedule: Schedule) {
    this.schedule = schedule;
  }

  /** How many units wait for their removal. */
  get queued(): number {
    return this.removals.length - this.oldest;
  }

  /** Delivers a unit, which may not start to arrive before `earliest` unless the rate is constant. */
  deliver(bits: number, earliest: number): void {
    const { bitRate, cbr } = this.schedule;
    if (!cbr && earliest > this.finalArrival) [this.burstStart, this.burstBits] = [earliest, 0];
    const start = this.burstStart + this.burstBits / bitRate;
    this.burstBits += bits;
    this.finalArrival = this.burstStart + this.burstBits / bitRate;

    // The buffer is fullest just before a removal, or when the unit is complete.
    let peak = 0;
    const { removals, sizes } = this;
    for (; this.oldest < removals.length && removals[this.oldest] <= this.finalArrival + EPSILON; this.oldest++) {
      peak = Math.max(peak, this.held + Math.min(bits, Math.max(0, (removals[this.oldest] - start) * bitRate)));
      this.held -= sizes[this.oldest];
    }
    this.held += bits;
    this.peak = Math.max(peak, this.held);
    sizes.push(bits);
    if (this.oldest >= 1024) {
      for (const list of [removals, sizes]) list.splice(0, this.oldest);
      this.oldest = 0;
    }
  }

  /** Sets the removal time of the unit that was just delivered. */
  removeAt(time: number): void {
    this.removals.push(time);
  }
}
