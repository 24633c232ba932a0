import type { Mentions } from '../../scenario/expect/judge.ts';
import { type ConfigFile, textOf } from '../../scenario/files.ts';
import { allChecks, allInputs, allNics, allPeers, machineFiles, valuesOfSteps } from '../../scenario/scenario.ts';
import type { Machine } from './machine.ts';

const textsOf = (files: Iterable<[string, ConfigFile]>) =>
  [...files].flatMap(([path, file]) => [path.replaceAll('/', ' '), textOf(file)]);

function textsAt({ scenario, files, wiring }: Machine, peer: string | undefined): string[] {
  const peers = allPeers(scenario).filter(([name]) => peer === undefined || name === peer);
  const makers = allChecks(scenario).flatMap(
    ({ probe }) => (/\badd\b/.test(probe?.command ?? '') && probe?.command) || [],
  );
  const anywhere = [
    ...valuesOfSteps(scenario, 'run'),
    ...makers,
    ...peers.flatMap(([name, spec]) => [name, JSON.stringify(spec), ...textsOf(spec.files ?? [])]),
  ];
  if (peer !== undefined)
    return [...anywhere, ...scenario.hosts.flatMap(({ name, wires }) => (name === peer ? wires : []))];
  return [
    ...anywhere,
    ...textsOf([...machineFiles(scenario), ...files]),
    ...allInputs(scenario).map(({ text }) => text),
    ...allNics(scenario).map(({ name }) => name),
    ...wiring.cables.keys(),
    ...scenario.knownNics.macs.keys(),
    ...scenario.knownNics.aliases.keys(),
  ];
}

/** Whether a name stands anywhere that could give it to the machine, or to a peer: in a file, an input or a step. */
export function mentionsOf(machine: Machine, peer?: string): Mentions {
  let names: Set<string> | undefined;
  const wordsOf = (text: string) => [/[\s="']+/, /[^\w.-]+/].flatMap((gap) => text.split(gap));
  return (name) => {
    names ??= new Set(textsAt(machine, peer).flatMap(wordsOf));
    return names.has(name);
  };
}
