import { basename } from 'node:path';
import { shortName } from '../../kernel/networkd/paths.ts';
import { decode } from '../../scenario/encoding.ts';
import type { Files } from '../../scenario/files.ts';
import { notesOnInput, parseInput } from '../../scenario/render-input.ts';
import { at, InputError, type Place, placeText } from '../../support/errors.ts';
import { LIMITS } from '../../support/limits.ts';
import {
  dataOf,
  isCloudConfig,
  isCloudInitName,
  isCommandLine,
  isNetworkConfig,
  isNetworkData,
  isScenario,
  tryYaml,
  unitTypeIn,
} from './detect-format.ts';
import { type ExtractedFile, isYaml, targetOf } from './extracted-file.ts';
import { splitPasted } from './pasted-text.ts';
import { writtenFiles } from './user-data.ts';

const textIn = ({ content, origin }: ExtractedFile) => (content === 'mask' ? '' : decode(content, origin.file).text);

const isNetplan = ({ name }: ExtractedFile) => /(^|\/)netplan\/[^/]+\.yaml$/.test(name ?? '');

/** netplan reads its files in the order of their names, and one in /run hides one in /etc, which hides one in /lib. */
function inNetplanOrder(extractedFiles: ExtractedFile[]): ExtractedFile[] {
  const rank = ({ name }: ExtractedFile) => ['etc', 'run'].findIndex((top) => name?.includes(`${top}/netplan/`));
  const ranked = extractedFiles.filter(isNetplan).sort((a, b) => rank(a) - rank(b));
  const byName = new Map(ranked.map((extracted) => [basename(extracted.name ?? ''), extracted]));
  const ordered = [...byName].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, extracted]) => extracted);
  return [...extractedFiles.filter((extracted) => !isNetplan(extracted)), ...ordered];
}

/** Sorts what a user gives into networkd's files and a renderer's inputs. */
export class Classifier {
  readonly files: Files = new Map();
  readonly inputs: { name: string; text: string; origin: Place }[] = [];
  readonly notes: string[] = [];
  #unnamed = 0;

  /** A renderer that the user named may have a format that we do not know. */
  constructor(readonly rendererIsNamed: boolean) {}

  /** A file whose name does not say what it holds: one input, or a pasted text. */
  addText(extracted: ExtractedFile): 'scenario' | undefined {
    const [text, name] = [textIn(extracted), extracted.name ?? ''];
    const source = tryYaml(text, extracted.origin);
    const data = dataOf(source);
    if (isScenario(data)) return 'scenario';
    const keys = Object.keys(data);
    const isOneFile =
      (isNetworkConfig(data) || 'write_files' in data || 'network' in data || (source && isCloudConfig(text))) &&
      keys.every((key) => !/[/.\s]/.test(key)) &&
      (text.match(/^network:/gm) ?? []).length < 2 &&
      (isYaml(name) || !/^ *\u00a0/m.test(text));
    const isOwnFormat = source && keys.length > 0 && this.rendererIsNamed && !source.warnings.size && isYaml(name);
    const extractedFiles = isOneFile || isOwnFormat ? [] : splitPasted(text, extracted.origin);
    const isWhole =
      extractedFiles.length === 1 &&
      !extractedFiles[0]?.name &&
      isYaml(name) &&
      !/^\s*(```|~~~|\[[A-Z]|\$ )/m.test(text);
    if (isWhole || !extractedFiles.some((each) => this.#isConfiguration(each))) this.#addInput(extracted);
    else {
      if (/[\u00a0\u2007\u202f]/.test(text))
        this.#note(extracted.origin, 'no-break spaces were read as spaces; networkd and the renderers would not do so');
      this.addAll(extractedFiles);
    }
    return undefined;
  }

  addAll(extractedFiles: ExtractedFile[]): void {
    if (extractedFiles.length > LIMITS.files)
      throw new InputError(`over the limit of ${LIMITS.files} files`, extractedFiles[0]?.origin);
    for (const extracted of inNetplanOrder(extractedFiles)) at(extracted.origin, () => this.#add(extracted));
  }

  #note(place: Place, text: string): void {
    this.notes.push(`${placeText(place)}: ${text}`);
  }

  #isConfiguration(extracted: ExtractedFile): boolean {
    if ((extracted.name && targetOf(extracted.name)) || isNetplan(extracted)) return true;
    const text = textIn(extracted);
    if (unitTypeIn(text) || isCommandLine(text) || /^(network|write_files):/m.test(text)) return true;
    const data = dataOf(tryYaml(text, extracted.origin));
    return Boolean(data.network || (data.version && (data.config || data.ethernets))) || isNetworkData(data);
  }

  #add(extracted: ExtractedFile): void {
    const { name, ...file } = extracted;
    // It is on the machine, and netplan never reads it.
    if (name && /(^|\/)etc\/netplan\/[^/]+\.yml$/.test(name)) {
      this.files.set(`/etc/netplan/${basename(name)}`, file);
      return;
    }
    if (!this.#isConfiguration(extracted)) {
      if (name) this.#note(file.origin, `${name} was left out, since it is no networkd file or renderer's input`);
      return;
    }
    const target = (name && targetOf(name)) || this.#nameFor(extracted);
    if (target) {
      const earlier = this.files.get(target)?.origin;
      if (earlier) this.#note(file.origin, `this ${shortName(target)} replaces the one at ${placeText(earlier)}`);
      this.files.set(target, file);
    } else if (file.content !== 'mask') this.#addInput(extracted);
  }

  #nameFor(extracted: ExtractedFile): string | undefined {
    const type = isNetplan(extracted) ? undefined : unitTypeIn(textIn(extracted));
    if (!type) return undefined;
    if (extracted.name?.endsWith('.conf'))
      throw new InputError(
        `${extracted.name} looks like a drop-in; head it with its whole path, as in FILE.d/NAME.conf`,
      );
    const name = `50-pasted-${String(++this.#unnamed).padStart(2, '0')}.${type}`;
    this.#note(extracted.origin, `read as ${name}, going by its sections`);
    return targetOf(name);
  }

  #addInput(extracted: ExtractedFile): void {
    const [text, { name = '', origin }] = [textIn(extracted), extracted];
    if (isCommandLine(text)) {
      this.inputs.push({ name, text, origin });
      return;
    }
    const source = this.rendererIsNamed ? tryYaml(text, origin) : parseInput(text, origin);
    const data = dataOf(source);
    if (source && !isNetplan(extracted) && ('write_files' in data || isCloudConfig(text))) {
      const written = writtenFiles(source, this.notes);
      const isIgnored = 'network' in data && !isCloudInitName(name);
      if (isIgnored) {
        this.#note(
          source.place(['network']),
          `cloud-init ignores "network:" in user-data at boot; move it to network-config. It was ${written.length > 0 ? 'left out here too' : 'applied here as if it stood there'}`,
        );
      }
      this.addAll(written);
      if (written.length > 0 && (isIgnored || !data.network)) {
        this.notes.push(...source.warnings);
        return;
      }
      if (!isNetworkConfig(data) && !this.rendererIsNamed) {
        this.#note(origin, 'this user-data writes no networkd or netplan file');
        return;
      }
    }
    if (!isNetworkData(data)) this.notes.push(...notesOnInput(text, origin));
    this.inputs.push({ name, text, origin });
  }
}
