import type { Need } from '../../sandbox/sandbox.ts';

/** A timer that the scenario sets. Its times are on networkd's clock. */
export interface Timer {
  begun: number;
  ends: number;
  /** It may have begun so much sooner, between two samples. */
  unsureMs: number;
  /** A DHCP client acts before it ends. */
  lease: boolean;
  stamp: number;
  /** How much time settling had spent when it began. What it spends from then on is the timer's lead. */
  spent: number;
}

/** A client renews its lease between the first two of these shares of it, and asks any server after the third. */
const RENEWALS = [0.43, 0.5, 0.85];

export const renewalsOf = ({ begun, ends, lease }: Timer): number[] =>
  lease ? RENEWALS.map((share) => begun + share * (ends - begun)) : [];

/** The lead that timers of one length may have. It is learnt when one runs out early, and holds for the next try. */
export interface Allowance {
  lengthMs: number;
  leadMs: number;
}

export const asNeed = ({ lengthMs, leadMs }: Allowance): Need => ({
  what: `clock ${Math.round(lengthMs)} ${Math.floor(leadMs)}`,
  because: `a timer of ${Math.round(lengthMs / 1000)} s`,
});

export const allowancesIn = (needs: Need[]): Allowance[] =>
  needs.flatMap(({ what }) => {
    const [, length, lead] = /^clock (\d+) (\d+)$/.exec(what) ?? [];
    return length ? [{ lengthMs: Number(length), leadMs: Number(lead) }] : [];
  });

/** A countdown is first seen a little after it began, so its length differs from try to try. */
export const allowedLead = ({ begun, ends }: Timer, allowances: Allowance[]): number =>
  Math.min(
    ...allowances
      .filter(({ lengthMs }) => Math.abs(ends - begun - lengthMs) < 2000 + lengthMs / 20)
      .map(({ leadMs }) => leadMs),
  );
