import type { Code } from '../../config/declare/codes.ts';
import { isUp } from '../../kernel/links.ts';
import type { State } from '../../kernel/state.ts';
import type { Machine } from '../../network/machine/machine.ts';
import type { Action } from '../../network/steps/registry.ts';

/** Something that happens to every machine sooner or later, and should leave it as it was. */
export interface Disturbance {
  code: Code;
  /** Completes "after". */
  text: string;
  steps: Action[];
  /** What a sandbox must offer for it. */
  needs?: string[];
  /** It begins with a boot, at which these cables are out. */
  unplugged?: string[];
}

const NETWORKCTL = ['program networkctl', 'program dbus-daemon'];

/** Each disturbance costs a look at the whole machine. Beyond so many links, the rest are disturbed together. */
const MOST_APART = 8;

const inTurns = (names: string[]): string[][] =>
  [...names.slice(0, MOST_APART).map((name) => [name]), names.slice(MOST_APART)].filter((some) => some.length > 0);

const listed = (names: string[]) =>
  names.length > 2 ? `${names[0]} and ${names.length - 1} more` : names.join(' and ');

const setTo = <Value>(names: string[], value: Value) => Object.fromEntries(names.map((name) => [name, value]));

/** The disturbances of a machine that has come to this state, in the order in which they are tried. */
export function disturbancesOf({ wiring }: Machine, { links, networkd }: State): Disturbance[] {
  const managed = links.filter(({ ifname }) => networkd[ifname]?.file && networkd[ifname].setup !== 'unmanaged');
  const [all, up] = [managed, managed.filter(isUp)].map((some) => some.map(({ ifname }) => ifname).sort());
  const leased = all?.filter((name) => networkd[name]?.leased) ?? [];
  const plugged = [...wiring.cables.values()].filter(({ carrier }) => carrier);
  const cables = plugged.map(({ nic }) => nic.name);
  const nameNow = (cable: string) =>
    links.find(({ ifindex }) => ifindex === wiring.cable(cable).ifindex)?.ifname ?? cable;
  const found: (Disturbance | false)[] = [
    // Without udev, 252 takes up its links before it has listed their addresses.
    {
      code: 'lost-on-restart',
      text: 'a restart of networkd',
      steps: [{ kind: 'restart', value: true }],
      needs: ['udev'],
    },
    { code: 'lost-on-reload', text: 'a reload', steps: [{ kind: 'reload', value: true }], needs: NETWORKCTL },
    all?.[0] !== undefined && {
      code: 'lost-on-reconfigure',
      text: 'networkctl reconfigure',
      steps: [{ kind: 'reconfigure', value: all }],
      needs: NETWORKCTL,
    },
    ...inTurns(up?.filter((name) => name !== 'lo') ?? []).map(
      (some): Disturbance => ({
        code: 'lost-on-link-down',
        text: `setting ${listed(some)} down and up`,
        steps: (['down', 'up'] as const).map((state) => ({ kind: 'link', value: setTo(some, state) })),
      }),
    ),
    ...inTurns(cables).map(
      (some): Disturbance => ({
        code: 'lost-on-replug',
        text: `pulling the cable of ${listed(some.map(nameNow))} and plugging it in`,
        steps: [false, true].map((carrier) => ({ kind: 'carrier', value: setTo(some, carrier) })),
      }),
    ),
    leased.length > 0 && {
      code: 'lost-on-renewal',
      text: `renewing the lease of ${listed(leased)}`,
      steps: [{ kind: 'renew', value: leased }],
      needs: NETWORKCTL,
    },
    cables.length > 0 && {
      code: 'lost-on-late-cable',
      text: 'a boot with the cables out',
      steps: [{ kind: 'carrier', value: setTo(cables, true) }],
      unplugged: cables,
    },
  ];
  return found.filter((each) => each !== false);
}
