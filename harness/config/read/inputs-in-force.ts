import type { Files } from '../../scenario/files.ts';
import { formatOf, isWrapped } from '../../scenario/formats.ts';
import { tryInput } from '../../scenario/render-input.ts';
import type { RenderInput } from '../../scenario/scenario.ts';
import { inForce } from '../../scenario/systemd/search-path.ts';
import { InputError, placeText } from '../../support/errors.ts';
import { indent } from '../../support/text.ts';
import { isCloudInitName, NETPLAN_FOLDERS, netplanPathOf } from './extracted-file.ts';

export interface NamedInput extends RenderInput {
  name: string;
  /** Its name says where it is on the machine, so that others may hide it. Otherwise the user named it. */
  isFound: boolean;
}

const dataOf = ({ text, origin }: RenderInput) => tryInput(text, origin)?.data;

/** cloud-init hands version 2 to netplan as it is, in a file of this name. */
function forNetplan(input: NamedInput): NamedInput {
  const { text, origin } = input;
  if (formatOf(dataOf(input)) !== 'version 2')
    throw new InputError(
      "only version 2 can be checked beside netplan's files; check this file and those one after the other",
      origin,
    );
  const wrapped = {
    text: `network:\n${indent(text.replace(/^---.*/m, ''), '  ')}`,
    origin: { ...origin, line: origin.line - 1 },
  };
  return { ...input, ...(!isWrapped(dataOf(input)) && wrapped), name: '/etc/netplan/50-cloud-init.yaml' };
}

/** The inputs that a machine would act on, in the order in which it would read them. */
export function inputsInForce(all: NamedInput[], files: Files, notes: string[]): NamedInput[] {
  const leaveOut = ({ origin }: NamedInput, why: string) => notes.push(`${placeText(origin)}: ${why}`);
  const switches = all.filter((input) => formatOf(dataOf(input)) === 'disabled');
  for (const each of switches) leaveOut(each, "this switches cloud-init's networking off");
  const others = all.filter((input) => !switches.includes(input));
  const ofNetplan = others.filter(({ name, isFound }) => isFound && netplanPathOf(name));
  const ofCloudInit = others.filter(({ name, isFound }) => isFound && isCloudInitName(name));
  const hasRendered = [...ofNetplan.map(({ name }) => name), ...files.keys()].some((name) =>
    /\/\d+-cloud-init[^/]*\.(yaml|network)$/.test(name),
  );
  const why = switches[0] ? 'is switched off' : hasRendered ? 'has written its files already' : undefined;
  const chosen = why ? [] : ofCloudInit.slice(-1);
  for (const each of ofCloudInit.filter((input) => !chosen.includes(input)))
    leaveOut(each, `this was left out, since cloud-init ${why ?? 'takes another first'}`);
  const byPath = [...(ofNetplan[0] ? chosen.splice(0).map(forNetplan) : []), ...ofNetplan].map(
    (input) => [String(netplanPathOf(input.name)), input] as const,
  );
  const named = others.filter((input) => !ofNetplan.includes(input) && !ofCloudInit.includes(input));
  // A file that is empty or holds only comments hides another, and says nothing.
  return [...named, ...chosen, ...inForce(new Map(byPath), NETPLAN_FOLDERS, '.yaml').map(([, input]) => input)].filter(
    (input) => dataOf(input) !== null,
  );
}
