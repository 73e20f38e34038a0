/** "23.976". */
export function rateText(perSecond: number): string {
  return String(Number(perSecond < 1 ? perSecond.toPrecision(3) : perSecond.toFixed(3)));
}

/** "0.042 s". */
export function secondsText(ticks: number, timescale: number): string {
  return `${Number((ticks / timescale).toFixed(3))} s`;
}
