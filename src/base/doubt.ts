/** A reason why a field or its errors may be wrong. Later versions may add kinds. */
export interface Doubt {
  readonly kind: string;
  /** The evidence, and what to try. */
  readonly text: string;
}

/** The end of a report. */
export const describeDoubts = (doubts: readonly Doubt[]): string[] =>
  doubts.length === 0
    ? ['No doubts']
    : [
        `${doubts.length} ${doubts.length === 1 ? 'doubt' : 'doubts'} whether the field is as good as its errors say:`,
        ...doubts.map(({ kind, text }) => `- ${kind}: ${text}`),
      ];
