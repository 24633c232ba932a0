// What `show` and `shell` need, so that they can load it all at once and only when they run.

export { REPEATS } from '../commands/show/common-to-runs.ts';
export { differences, refusalDifferences } from '../commands/show/diff.ts';
export { presentDifferences, presentOne, recordingData } from '../commands/show/print.ts';
export { record, refusalOn, scenarioOn } from '../commands/show/recording.ts';
export { saveScenario, scenarioText, tryOut } from '../commands/show/save.ts';
export { readMachineInput } from '../config/machine-input.ts';
export { Run } from '../run/cases.ts';
export { open } from '../run/open-sandbox.ts';
export { defaultJobs, inParallel } from '../run/pool.ts';
export { jsonText } from '../run/report/json.ts';
export { row } from '../run/report/text.ts';
