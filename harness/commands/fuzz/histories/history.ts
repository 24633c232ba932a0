import fc from 'fast-check';
import type { Json } from '../../../kernel/grammar.ts';
import { unique } from '../../../support/text.ts';
import { specOf } from '../formats/spec.ts';
import { type GeneratedInput, sampleOf } from '../generate.ts';
import { networkOf } from '../network.ts';
import { has, levelsOf, type Trait, without } from '../traits.ts';

/** A trait comes, goes, or takes other values. No trait is edited twice. */
export interface Edit {
  trait: Trait;
  how: 'add' | 'remove' | 'alter';
}

const DISTURBANCES = ['restart', 'stop-start', 'reconfigure', 'down-up', 'replug', 'renew'] as const;

/** `reload` and `restart` may bring edits. `pick` chooses the link. */
export interface Event {
  kind: 'reload' | (typeof DISTURBANCES)[number];
  pick: number;
  edits: Edit[];
}

/** A machine, with all the traits that it ever has, and what happens to it. */
export interface History extends GeneratedInput {
  events: Event[];
  /** What shrinking has taken out. */
  gone: Set<Trait>;
}

const below = (trait: Trait): Trait[] => levelsOf(trait).flat();

/** An edit leaves the NICs and the places of the servers as they are. */
function editableIn(traits: Trait): Trait[] {
  const nicsOf = (own: Trait) => Object.keys(networkOf(own).links).join();
  const ofNics = below(traits).flatMap((each) => (each.name.startsWith('match-') ? [each, ...below(each)] : []));
  return traits.has
    .flatMap(below)
    .filter((each) => !ofNics.includes(each) && !/^(vlan|shared-parent)$/.test(each.name))
    .filter((each) => nicsOf(without(traits, new Set([each]))) === nicsOf(traits));
}

const edit = fc.record({ pick: fc.nat(839), how: fc.constantFrom('add', 'remove', 'remove', 'alter') });

const event = fc.oneof(
  fc.record({
    kind: fc.constantFrom('reload', 'reload', 'restart'),
    pick: fc.constant(0),
    edits: fc.array(edit, { minLength: 1, maxLength: 3 }),
  }),
  fc.record({ kind: fc.constantFrom(...DISTURBANCES), pick: fc.nat(839), edits: fc.constant([]) }),
);

/** The history of an input. It depends only on the seed and the number. */
export function historyOf(input: GeneratedInput, seed: number, index: number): History {
  const left = editableIn(input.traits);
  const drawn = sampleOf(fc.array(event, { minLength: 1, maxLength: 5 }), `${seed} ${index} history`);
  const events = drawn.map((each) => ({
    ...each,
    edits: each.edits.flatMap(({ pick, how }) => left.splice(pick % left.length, 1).map((trait) => ({ trait, how }))),
  }));
  return { ...input, events, gone: new Set() };
}

/** The machine's traits once so many events are over. */
function traitsAfter({ traits, events, gone }: History, count: number): Trait {
  const [past, ahead] = [events.slice(0, count), events.slice(count)].map((some) => some.flatMap(({ edits }) => edits));
  const among = (edits: Edit[] | undefined, how: Edit['how'], trait: Trait) =>
    edits?.some((each) => each.how === how && each.trait === trait);
  const version = (trait: Trait): Trait => ({
    ...trait,
    pick: trait.pick + Number(among(past, 'alter', trait)),
    has: trait.has
      .filter((each) => !gone.has(each) && !among(past, 'remove', each) && !among(ahead, 'add', each))
      .map(version),
  });
  return version(traits);
}

function disturbanceSteps({ kind, pick }: Event, traits: Trait): unknown[] {
  const { devices, links } = networkOf(traits);
  const one = (names: string[]) => names[pick % names.length] ?? '';
  const [link, cable] = [one(devices.map(({ name }) => name)), one(Object.keys(links))];
  const leased = devices.filter(({ addressing }) => has(addressing?.link, 'dhcp4')).map(({ name }) => name);
  return {
    reload: ['reload'],
    restart: ['restart'],
    'stop-start': ['stop', 'start'],
    reconfigure: [{ reconfigure: link }],
    'down-up': ['down', 'up'].map((state) => ({ link: { [link]: state } })),
    replug: [false, true].map((carrier) => ({ carrier: { [cable]: carrier } })),
    renew: leased[0] ? [{ renew: one(leased) }] : [],
  }[kind];
}

/** The steps that lead from one version of the configuration to the next. A renderer applies its input itself. */
function editSteps(before: Json, after: Json, event: Event): unknown[] | undefined {
  if (JSON.stringify([before.files, before.render]) === JSON.stringify([after.files, after.render])) return undefined;
  if (after.render) return [{ apply: { input: (after.render as Json).input } }];
  const [old, next] = [before.files, after.files] as [Json, Json];
  const names = unique([old, next].flatMap(Object.keys)).filter((name) => old[name] !== next[name]);
  return [{ files: Object.fromEntries(names.map((name) => [name, next[name] ?? null])) }, event.kind];
}

/** A history as the data of a scenario, with no expectations yet. */
export function specOfHistory(history: History, renderer: string | undefined): Json {
  const { format, traits, events, gone } = history;
  const versions = Array.from({ length: events.length + 1 }, (_, count) => traitsAfter(history, count));
  const specs = versions.map((each) => specOf({ format, traits: each }, renderer));
  const steps = events.flatMap(
    (each, index) =>
      editSteps(specs[index] ?? {}, specs[index + 1] ?? {}, each) ?? disturbanceSteps(each, versions[index] ?? traits),
  );
  return { ...specs[0], links: specOf({ format, traits: without(traits, gone) }, renderer).links, steps };
}

/** Any link has these, or needs one of them for the rest to show. */
const isPlain = ({ name }: Trait) => /^(link|address)$/.test(name);

/** What a history is made of: its traits, what is done to them, and its disturbances. */
export function wordsOf({ traits, events, gone }: History): { traits: string[]; events: string[] } {
  const left = (trait: Trait): Trait[] => (gone.has(trait) ? [] : [trait, ...trait.has.flatMap(left)]);
  const present = traits.has.flatMap(left);
  const done = events.flatMap(({ kind, edits }) => {
    const own = edits.filter(({ trait }) => present.includes(trait));
    const words = own.flatMap(({ trait, how }) => left(trait).map(({ name }) => `${how}:${name}`));
    return kind === 'reload' && own[0] ? words : [...words, kind];
  });
  return { traits: unique(present.filter((each) => !isPlain(each)).map(({ name }) => name)), events: unique(done) };
}
