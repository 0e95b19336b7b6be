export interface Warn {
  (message: string): void;
  /** Takes the place of the call for a warning that bears on a run's result. */
  readonly doubt?: (message: string) => void;
}

export const quiet: Warn = () => undefined;

/** Warns that something may be misread or misused, so that a field made from it may be wrong. */
export const doubt = (warn: Warn, message: string): void => (warn.doubt ?? warn)(message);

/** Puts the same step before both ways to warn. */
export const warnThrough = (
  warn: Warn,
  step: (tell: (message: string) => void) => (message: string) => void,
): Warn => Object.assign(step(warn), { doubt: step((message) => doubt(warn, message)) });

/** Its warnings are only that, as they should be for a file that does not enter the result. */
export const withoutDoubts =
  (warn: Warn): Warn =>
  (message) =>
    warn(message);

/** Also adds each doubt to a set. */
export const keepingDoubts = (warn: Warn, doubts: Set<string>): Warn =>
  Object.assign(withoutDoubts(warn), {
    doubt: (message: string) => (doubts.add(message), doubt(warn, message)),
  });

/** Names the file before each message. */
export const warnAbout = (path: string, warn: Warn): Warn =>
  warnThrough(warn, (tell) => (message) => tell(`${path}: ${message}`));

/** Says each message once, whichever file it is about. */
export function onceEach(warn: Warn, said: Set<string> = new Set()): Warn {
  return warnThrough(warn, (tell) => (message) => {
    if (!said.has(message)) tell(message);
    said.add(message);
  });
}
