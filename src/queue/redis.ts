import { Redis } from 'ioredis';
import { InputError } from '../base/input-error.js';

const CONNECT_MS = 5000;
const RECONNECT_MS = 500;

/** Without the password, for messages. */
export function addressOf(url: string): string {
  const { protocol, host, pathname } = new URL(url);
  return `${protocol}//${host}${pathname}`;
}

/** Redis must answer now. Later it may come and go, and commands wait for it. */
export async function connectRedis(url: string, warn: (message: string) => void): Promise<Redis> {
  let reached = false;
  const redis = new Redis(url, {
    lazyConnect: true,
    connectTimeout: CONNECT_MS,
    maxRetriesPerRequest: null,
    retryStrategy: () => (reached ? RECONNECT_MS : null),
  });
  let timer: NodeJS.Timeout | undefined;
  const refusal = new Promise<never>((_, reject) => {
    redis.on('error', reject);
    timer = setTimeout(() => reject(new Error(`no answer in ${CONNECT_MS / 1000} s`)), CONNECT_MS);
  });
  try {
    await Promise.race([refusal, redis.connect().then(() => redis.ping())]);
  } catch (error) {
    redis.disconnect();
    const { code, message } = error as NodeJS.ErrnoException;
    const cause =
      code === 'ECONNREFUSED' ? 'nothing listens there. Start redis-server, or check --queue' : message;
    throw new InputError(`cannot reach Redis at ${addressOf(url)}: ${cause}`);
  } finally {
    clearTimeout(timer);
  }
  reached = true;
  let connected = true;
  redis.on('ready', () => (connected = true));
  redis.on('reconnecting', () => {
    if (connected) warn(`lost Redis at ${addressOf(url)}; waiting for it to come back`);
    connected = false;
  });
  return redis;
}

/** For a farewell, which is not worth waiting for a Redis that has gone. */
export async function ifConnected(redis: Redis, send: () => Promise<unknown>): Promise<void> {
  if (redis.status !== 'ready') return;
  await new Promise((resolve) => {
    const timer = setTimeout(resolve, CONNECT_MS);
    void send()
      .catch(() => undefined)
      .then(() => resolve(clearTimeout(timer)));
  });
}
