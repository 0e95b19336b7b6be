import { z } from 'zod';
import type { PageMessage } from './protocol.js';

export const MAX_PAGE_MESSAGE_BYTES = 16_384;

const schema: z.ZodType<PageMessage> = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.enum(['next', 'play', 'pause', 'step']) }),
  z.strictObject({ kind: z.literal('acknowledge'), id: z.string() }),
  z
    .strictObject({
      kind: z.enum(['exclude', 'include']),
      start: z.number(),
      end: z.number(),
      reason: z.string(),
    })
    .refine(({ start, end }) => start <= end),
  z.strictObject({ kind: z.literal('speed'), speed: z.union([z.number().positive(), z.literal('max')]) }),
]);

/** Undefined if the text is not a message of the protocol. */
export function parsePageMessage(text: string): PageMessage | undefined {
  try {
    return schema.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}
