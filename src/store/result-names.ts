/** The files that a job writes into its --out. */
export const RESULT_FILES = {
  solution: 'solution.gfc',
  flags: 'flags.csv',
  arcs: 'arcs.csv',
  events: 'events.csv',
  alarms: 'alarms.csv',
  exclusions: 'exclusions.csv',
  summary: 'summary.json',
  truth: 'truth.gfc',
  faults: 'faults.csv',
  manoeuvres: 'manoeuvres.csv',
  studyTable: 'table.csv',
  studyDegrees: 'degrees.csv',
  studyReport: 'report.html',
} as const;

/** In the head of a simulation's true field. */
export const TRUTH_COMMENT = 'The true field of SIMULATED data, written by ebbflow simulate';
