// A counter through MurmurHash3's finaliser: good for jitter, and never used as a secret.

let counter: u32 = 0;

export function random(): u32 {
  counter += 0x9e3779b9;
  let mixed = (counter ^ (counter >> 16)) * 0x85ebca6b;
  mixed = (mixed ^ (mixed >> 13)) * 0xc2b2ae35;
  return mixed ^ (mixed >> 16);
}

export function stir(entropy: u32): void {
  counter = random() ^ entropy;
}

export function randomUpTo(limit: u32): u32 {
  return random() % (limit + 1);
}
