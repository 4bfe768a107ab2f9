/** The frame length, on the air, for which computed deliveries are stated: 802.15.4's longest. */
export const REFERENCE_BYTES = 127;

/** Below this ratio of signal to noise a link neither delivers nor disturbs. */
export const AUDIBLE_SNR_DB = -3;

/** For 802.15.4's O-QPSK at 2.4 GHz in white noise: IEEE 802.15.4-2006, E.4.1.7. */
export function bitErrorRate(snrDb: number): number {
  const snr = 10 ** (snrDb / 10);
  let sum = 0;
  let binomial = 16;
  for (let k = 2; k <= 16; k++) {
    binomial = (binomial * (17 - k)) / k;
    sum += (-1) ** k * binomial * Math.exp(20 * snr * (1 / k - 1));
  }
  return Math.min(0.5, Math.max(0, sum / 30));
}

export function deliveryAt(snrDb: number): number {
  return (1 - bitErrorRate(snrDb)) ** (8 * REFERENCE_BYTES);
}
