// The example from the vendor's manual. Plain JavaScript, because the benchmark runs without a compiler.

/** Its required fields. */
export const STREAM = { card: 0, channel: 1, destinationHost: '192.168.1.31', destinationPort: 12345 };

export const DEFAULTS = {
  useRtp: false,
  netsinkLocation: '',
  discardSdt: false,
  discardEit: false,
  generatePat: false,
  descrambleService: false,
};

/** All eleven fields, in wire order. */
export const EXAMPLE = { dvbHost: '192.168.1.73', ...STREAM, ...DEFAULTS };
