import type { Files } from '../../../scenario/files.ts';
import { isOff, placeIn, type Setting } from '../../../scenario/systemd-files.ts';
import type { Place } from '../../../support/errors.ts';
import { sectionsOf } from '../../explain/cause.ts';
import type { Collector, MachineContext } from '../collector.ts';

/** Settings that are read together. It remembers which were asked for, so that the rest can be listed as unchecked. */
export class Section {
  constructor(
    readonly settings: Setting[],
    readonly taken: Set<Setting>,
    readonly files: Files,
  ) {}

  /** The values of a list, which an empty one starts afresh. */
  all(...keys: string[]): Setting[] {
    const found = this.settings.filter(({ key }) => keys.includes(key));
    for (const setting of found) this.taken.add(setting);
    return found.slice(found.findLastIndex(({ value }) => value === '') + 1);
  }

  /** Of a key that takes one value, the last counts. */
  last(...keys: string[]): Setting | undefined {
    return this.all(...keys).at(-1);
  }

  value(...keys: string[]): string | undefined {
    return this.last(...keys)?.value;
  }

  isOn(...keys: string[]): boolean | undefined {
    const value = this.value(...keys);
    return value === undefined ? undefined : !isOff(value);
  }

  /** `word value` for each of these keys that is set, as iproute2 would have it. */
  words(table: Record<string, string | [word: string, convert: (value: string) => string | undefined]>): string[] {
    return Object.entries(table).flatMap(([key, how]) => {
      const [word, convert] = typeof how === 'string' ? [how, String] : how;
      const setting = this.last(key);
      const value = setting && convert(setting.value);
      if (setting && value === undefined) this.taken.delete(setting);
      return value === undefined ? [] : [`${word} ${value}`];
    });
  }

  placeOf(setting: Setting): Place {
    return placeIn(this.files, setting.path, setting.line);
  }

  /** Of its heading. */
  get place(): Place {
    const [{ path, sectionLine }] = this.settings as [Setting];
    return placeIn(this.files, path, sectionLine);
  }
}

/** A file with its drop-ins, and the link that it is for. */
export class Reading {
  readonly #taken = new Set<Setting>();

  constructor(
    readonly settings: Setting[],
    readonly link: string,
    readonly context: MachineContext,
    readonly collector: Collector,
  ) {}

  of(settings: Setting[]): Section {
    return new Section(settings, this.#taken, this.context.files);
  }

  /** All sections of these names as one, as for [Network]. */
  merged(...names: string[]): Section {
    return this.of(this.settings.filter(({ section }) => names.includes(section)));
  }

  /** Each section of this name by itself, as for [Route]. */
  each(name: string): Section[] {
    return sectionsOf(this, name).map((own) => this.of(own));
  }

  takeAll(): void {
    for (const setting of this.settings) this.#taken.add(setting);
  }

  /** Lists what nobody has asked for. */
  close(): void {
    const says = ({ section, key }: Setting) => section !== 'Match' && key !== 'Description';
    for (const { path, line, section, key } of this.settings.filter((each) => says(each) && !this.#taken.has(each)))
      this.collector.skip(placeIn(this.context.files, path, line), `${key}= in [${section}]`);
  }
}

const POWERS = 'BKMG';

/** A size such as `9K` in bytes. */
export function bytesOf(value: string): string | undefined {
  const [, number, unit = 'B'] = /^(\d+(?:\.\d+)?)\s*([BKMG])?$/.exec(value) ?? [];
  return number && String(Math.floor(Number(number) * 1024 ** POWERS.indexOf(unit)));
}

/** networkd reads a MAC in three notations. */
export function macOf(value: string): string | undefined {
  const digits = value.replace(/[:.-]/g, '').toLowerCase();
  return /^[\da-f]{12}$/.test(digits) ? digits.replace(/..(?!$)/g, '$&:') : undefined;
}
