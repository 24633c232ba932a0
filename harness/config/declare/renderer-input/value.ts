import type { Place } from '../../../support/errors.ts';
import type { Collector } from '../collector.ts';

/** A boolean of YAML 1.1. */
export const isTrue = (text: string): boolean => /^(y|yes|true|on|1)$/i.test(text);

/** A part of a renderer's input. It remembers whether it was read, so that all the rest can be listed. */
export class Value {
  scalar: string | undefined;
  readonly keys = new Map<string, Value>();
  readonly items: Value[] = [];
  /** Earlier values that this one took the place of. */
  readonly replaced: Value[] = [];
  #isRead = false;
  #isVisited = false;
  #why: string | undefined;
  #fault: { kind: string; text: string } | undefined;

  constructor(
    readonly label: string,
    readonly place: Place,
  ) {}

  /** What stands under the first of these keys that is there. */
  get(...keys: string[]): Value | undefined {
    const found = keys.map((key) => this.keys.get(key)).find(Boolean);
    this.#isVisited = true;
    if (found) found.#isVisited = true;
    return found;
  }

  /** The text of a scalar, which then counts as read. */
  read(): string | undefined {
    this.#isRead = this.scalar !== undefined;
    return this.scalar;
  }

  text(...keys: string[]): string | undefined {
    return this.get(...keys)?.read();
  }

  isOn(key: string): boolean | undefined {
    const text = this.text(key);
    return text === undefined ? undefined : isTrue(text);
  }

  /** The items under a key, where a lone scalar is a list of one. */
  list(key: string): Value[] {
    const value = this.get(key);
    return value?.scalar === undefined ? (value?.items ?? []) : [value];
  }

  /** Takes a key out of the readers' sight. It is listed with this reason. */
  withhold(key: string, why: string): void {
    const value = this.keys.get(key);
    if (!value) return;
    value.skip(why);
    this.keys.delete(key);
    this.replaced.push(value);
  }

  /** Has it listed as a whole, whatever was read of it. */
  skip(why = 'netproof does not check this'): void {
    this.#why ??= why;
  }

  /** Has it reported as a fault, and nothing in it listed. */
  blame(kind: string, text: string): void {
    this.#fault = { kind, text };
  }

  /** Lists all that was not read. It names keys and never values, which may be secrets. */
  account(collector: Collector): void {
    const children = [...this.keys.values(), ...this.items];
    const isLeft = this.scalar === undefined ? children.length === 0 && !this.#isVisited : !this.#isRead;
    if (this.#fault) collector.fault(this.place, this.#fault.kind, `${this.label} ${this.#fault.text}`);
    else if (this.#why || isLeft) collector.skip(this.place, this.label, this.#why);
    else for (const child of [...children, ...this.replaced]) child.account(collector);
  }
}
