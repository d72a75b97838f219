// SHA-256 as in FIPS 180-4, for browsers. Their own gives a promise, and a library would add 2 kB to every page.

const PRIMES: number[] = [];
for (let n = 2; PRIMES.length < 64; n++) if (PRIMES.every((prime) => n % prime !== 0)) PRIMES.push(n);

const fractionBits = (root: number): number => ((root % 1) * 2 ** 32) | 0;
const rotate = (word: number, by: number): number => (word >>> by) | (word << (32 - by));

type State = [number, number, number, number, number, number, number, number];

export function sha256(bytes: Uint8Array): string {
  const padded = new Uint8Array((((bytes.length + 8) >> 6) + 1) * 64);
  padded.set(bytes);
  padded[bytes.length] = 0x80;
  const view = new DataView(padded.buffer);
  view.setBigUint64(padded.length - 8, BigInt(bytes.length * 8));

  let hash = PRIMES.slice(0, 8).map((prime) => fractionBits(Math.sqrt(prime))) as State;
  for (let block = 0; block < padded.length; block += 64) {
    const words: number[] = [];
    const back = (distance: number): number => words.at(-distance) as number;
    let state = hash;
    PRIMES.forEach((prime, round) => {
      const word =
        round < 16
          ? view.getInt32(block + 4 * round)
          : back(16) + back(7) + mix(back(15), 7, 18, back(15) >>> 3) + mix(back(2), 17, 19, back(2) >>> 10);
      words.push(word | 0);
      const [a, b, c, d, e, f, g, h] = state;
      const first = h + mix(e, 6, 11, rotate(e, 25)) + ((e & f) ^ (~e & g)) + fractionBits(Math.cbrt(prime)) + word;
      const second = mix(a, 2, 13, rotate(a, 22)) + ((a & b) ^ (a & c) ^ (b & c));
      state = [(first + second) | 0, a, b, c, (d + first) | 0, e, f, g];
    });
    hash = hash.map((word, index) => (word + (state[index] as number)) | 0) as State;
  }
  return hash.map((word) => (word >>> 0).toString(16).padStart(8, '0')).join('');
}

function mix(word: number, first: number, second: number, third: number): number {
  return rotate(word, first) ^ rotate(word, second) ^ third;
}
