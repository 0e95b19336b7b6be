import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';
import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';

/** Seeded random numbers. Each `purpose` is a stream of its own, so that one use does not shift another. */
export class Random {
  private readonly generator: ReturnType<typeof xoroshiro128plus>;

  constructor(seed: number, purpose: string) {
    // FNV-1a
    let hash = 0x811c9dc5;
    for (const character of `${purpose}:${seed}`)
      hash = Math.imul(hash ^ character.charCodeAt(0), 0x01000193);
    this.generator = xoroshiro128plus(hash);
    // The first outputs still resemble the seed.
    this.generator.jump();
  }

  uniform(low: number = 0, high: number = 1): number {
    return low + (high - low) * uniformFloat64(this.generator);
  }

  /** Standard normal, by Box and Muller. */
  normal(): number {
    return Math.sqrt(-2 * Math.log(1 - this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }

  sign(): number {
    return this.uniform() < 0.5 ? -1 : 1;
  }
}
