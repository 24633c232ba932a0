import { lacpTimeoutMs } from '../network/settle/kernel-waits.ts';
import { machineFiles, peerFiles, type Scenario, valuesOfSteps } from '../scenario/scenario.ts';
import { isOff } from '../scenario/systemd/parsers.ts';
import { allSettings } from '../scenario/systemd/search-path.ts';
import { valuesOf } from '../scenario/systemd/section.ts';
import { timespanOf } from '../support/scalars.ts';

/** About what a scenario takes in virtual time, however little it waits. */
const WORTH_IT_MS = 15_000;

/** A port listens and learns for a forward delay each, and the change then ages out. */
function spanningTreeMs(scenario: Scenario): number {
  const settings = allSettings([...machineFiles(scenario), ...peerFiles(scenario)]);
  if (valuesOf(settings, 'Bridge.STP').every(isOff)) return 0;
  const longest = (key: 'ForwardDelaySec' | 'MaxAgeSec', usual: number) => {
    const given = valuesOf(settings, `Bridge.${key}`).map((value) => timespanOf(value) ?? usual);
    return given.length > 0 ? Math.max(...given) : usual;
  };
  return 3 * longest('ForwardDelaySec', 15_000) + longest('MaxAgeSec', 20_000);
}

/** Each new peer may leave a bond waiting for its old partner. */
function partnersMs(scenario: Scenario): number {
  const settings = allSettings(machineFiles(scenario));
  if (!valuesOf(settings, 'Bond.Mode').includes('802.3ad')) return 0;
  const fast = valuesOf(settings, 'Bond.LACPTransmitRate').includes('fast');
  return valuesOfSteps(scenario, 'peer').length * lacpTimeoutMs(fast);
}

/** What a scenario would wait for on the kernel's clock, if that takes longer than a VM in virtual time does. */
export function longWaitOf(scenario: Scenario): string | undefined {
  const [steps, tree] = [valuesOfSteps(scenario, 'wait').reduce((sum, ms) => sum + ms, 0), spanningTreeMs(scenario)];
  const partners = partnersMs(scenario);
  if (steps + tree + partners <= WORTH_IT_MS) return undefined;
  if (partners > steps + tree) return "a bond's partner";
  return steps >= tree ? `${steps / 1000} s of waiting` : 'a spanning tree';
}
