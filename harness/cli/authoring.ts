// What `show` and `shell` need, so that they can load it all at once and only when they run.

export { readSubject } from '../config/machine-input.ts';
export { differences, refusalDifferences } from '../record/diff.ts';
export { presentDifferences, presentOne, sightData } from '../record/present.ts';
export { saveScenario, scenarioText, tryOut } from '../record/save.ts';
export { look, refusalOn, scenarioOn } from '../record/sight.ts';
export { Run } from '../run/cases.ts';
export { open } from '../run/open-sandbox.ts';
export { defaultJobs, inParallel } from '../run/pool.ts';
export { jsonText } from '../run/report/json.ts';
export { row } from '../run/report/text.ts';
