// What `show` and `shell` need, so that they can load it all at once and only when they run.
export { row } from '../report/text.ts';
export { Run } from '../run/plan.ts';
export { defaultJobs, inParallel } from '../run/pool.ts';
export { differences, refusalDifferences } from './diff.ts';
export { open } from './open.ts';
export { presentDifferences, presentOne, sightData } from './present.ts';
export { saveScenario, scenarioText, tryOut } from './save.ts';
export { look, refusalOn, scenarioOn } from './sight.ts';
export { readSubject } from './subject.ts';
