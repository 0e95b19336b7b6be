import { setTimeout as sleep } from 'node:timers/promises';
import { Signal } from '../base/signal.js';

export type Speed = number | 'max';

/** A wait lasts at least a frame, and is short enough for a change of speed to show at once. */
const SHORTEST_WAIT_MS = 15;
const LONGEST_WAIT_MS = 100;
/** Time lost to slow processing is made up only this far. */
const LONGEST_CATCH_UP_MS = 1000;
/** A gap in the data of more than so many mission seconds is skipped, not sat through. */
const LONGEST_SILENCE = 3600;

/** Holds records back until their mission time has come. It decides when they flow, never what becomes of them. */
export class ReplayClock {
  paused = false;
  private anchor?: { time: number; wallMs: number };
  private allowed = -Infinity;
  private readonly resumed = new Signal();

  constructor(
    public speed: Speed,
    private readonly nowMs: () => number = () => performance.now(),
  ) {}

  setSpeed(speed: Speed): void {
    this.speed = speed;
    this.restart();
  }

  setPaused(paused: boolean): void {
    this.paused = paused;
    this.restart();
    this.wake();
  }

  /** The speed and the pause of the clock that it follows on. */
  takeOver({ speed, paused }: ReplayClock): void {
    Object.assign(this, { speed, paused });
  }

  /** Has those who wait for the end of a pause ask again. */
  wake(): void {
    this.resumed.notify();
  }

  waitWhilePaused(): Promise<void> | undefined {
    return this.paused ? this.resumed.wait() : undefined;
  }

  /** Undefined if a record of this time may go now. */
  wait(time: number): Promise<void> | undefined {
    const { speed } = this;
    if (this.paused || speed === 'max' || time <= this.allowed) return this.waitWhilePaused();
    const now = this.nowMs();
    const earlyMs = this.anchor
      ? ((time - this.anchor.time) / speed) * 1000 - (now - this.anchor.wallMs)
      : -Infinity;
    if (earlyMs < -LONGEST_CATCH_UP_MS || time - this.allowed > LONGEST_SILENCE + speed) {
      this.anchor = { time, wallMs: now };
      this.allowed = time;
      return undefined;
    }
    this.allowed = time - (earlyMs * speed) / 1000;
    return earlyMs <= 0 ? undefined : sleep(Math.min(LONGEST_WAIT_MS, Math.max(SHORTEST_WAIT_MS, earlyMs)));
  }

  private restart(): void {
    this.anchor = undefined;
    this.allowed = -Infinity;
  }
}
