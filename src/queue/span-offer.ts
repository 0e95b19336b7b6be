// What goes through BullMQ: where a span is to be found.
import { z } from 'zod';

export const QUEUE_NAME = 'ebbflow-spans';

/** Each worker also has a queue of its own, for calls on the arcs that it holds. */
export const ownQueueName = (worker: string): string => `ebbflow-calls-${worker.replace(/\W/g, '-')}`;

const fileName = z.string().regex(/^[\w-]+$/);

export const spanOffer = z.object({
  /** Of ebbflow. Both sides must make the same equations. */
  version: z.string(),
  /** The shared directory, as the run sees it. */
  root: z.string(),
  /** The run's folder in it. */
  run: fileName,
  span: fileName,
});
export type SpanOffer = z.infer<typeof spanOffer>;
