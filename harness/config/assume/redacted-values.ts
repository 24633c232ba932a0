import { createHash } from 'node:crypto';
import { keyFileOf } from '../../scenario/file-access.ts';
import { type Files, textOf } from '../../scenario/files.ts';
import type { RenderInput } from '../../scenario/scenario.ts';
import { unitsOf, unitTypeOf, valuesOf, whereIs } from '../../scenario/systemd-files.ts';

/** A configuration, and what we put in the place of values that no machine could use. */
export interface WithStandIns {
  files: Files;
  inputs: RenderInput[];
  assumed: string[];
}

const MAC_LIKE = /(?<![\w*?])(?<![\w*?]{2}:)(?:[\da-fx-z*?]{2}:){5}[\da-fx-z*?]{2}(?![\w:*?])/gi;

const isUnusable = (mac: string) => Number.parseInt(mac.slice(0, 2), 16) % 2 === 1 || /^[0:]+$/.test(mac);

function edit(files: Files, path: string, change: (text: string) => string): void {
  const file = files.get(path);
  const text = file && change(textOf(file));
  if (file && text && text !== textOf(file)) files.set(path, { ...file, content: Buffer.from(text) });
}

/** Replaces redacted MACs, and those of `ofNics` that no NIC can have. Elsewhere a multicast address may be meant. */
export function standInForMacs(given: WithStandIns, ofNics: (string | undefined)[]): WithStandIns {
  const chosen = new Map<string, string>();
  const replace = (text: string) =>
    text.replace(/^(?![ \t]*[#;]).*(mac|ifname=).*$/gim, (line) =>
      line.replace(MAC_LIKE, (written) => {
        const mac = written.toLowerCase();
        if (/^[\da-f:]+$/.test(mac) && !(isUnusable(mac) && ofNics.includes(mac))) return written;
        if (!chosen.has(mac)) chosen.set(mac, `02:00:00:00:0e:${(chosen.size + 1).toString(16).padStart(2, '0')}`);
        return chosen.get(mac) as string;
      }),
    );
  const files = new Map(given.files);
  for (const path of files.keys()) if (unitTypeOf(path)) edit(files, path, replace);
  const inputs = given.inputs.map((input) => ({ ...input, text: replace(input.text) }));
  const assumed = [...chosen].map(([mac, own]) => `the MAC ${own} in place of ${mac}, which no NIC can have`);
  return { files, inputs, assumed: [...given.assumed, ...assumed] };
}

const isKey = (text: string) => /^[A-Za-z\d+/]{43}=?$/.test(text);

const keyFor = (place: string) => createHash('sha256').update(place).digest('base64');

/** A key of a netplan tunnel. A plain `key:` may be a GRE tunnel's number. */
const YAML_KEY = /^([ \t]*(?:- )?(private|public|shared|key):[ \t]+)(["']?)([^\s#{].*?)\3[ \t]*$/;

/** Supplies the WireGuard keys and key files that are redacted or were left behind. */
export function standInForKeys(given: WithStandIns): WithStandIns {
  const [files, assumed] = [new Map(given.files), [...given.assumed]];
  const supply = (path: string) => {
    if (files.has(path)) return;
    files.set(path, { content: Buffer.from(`${keyFor(path)}\n`) });
    assumed.push(`a made-up WireGuard key in ${path}, which was not given`);
  };
  const makeUp = (name: string, place: string) => {
    assumed.push(`a made-up WireGuard key for ${name} at ${place}, which holds none`);
    return keyFor(`${name} ${assumed.length}`);
  };
  for (const unit of unitsOf(files, 'netdev')) {
    if (!valuesOf(unit.settings, 'NetDev', 'Kind').includes('wireguard')) continue;
    for (const setting of unit.settings.filter(({ section }) => section.startsWith('WireGuard'))) {
      const { path, key, value, line } = setting;
      const keyFile = keyFileOf(setting);
      if (keyFile) supply(keyFile);
      if (!/^(Private|Public|Preshared)Key$/.test(key) || isKey(value.split(/\s/)[0] ?? '')) continue;
      const row = `${key}=${makeUp(`${key}=`, whereIs(files, path, line))}`;
      edit(files, path, (text) =>
        text
          .split('\n')
          .toSpliced(line - 1, 1, row)
          .join('\n'),
      );
    }
    if (unit.settings.some(({ key }) => key.startsWith('PrivateKey'))) continue;
    const key = makeUp('the private key', whereIs(files, unit.path, 1));
    edit(files, unit.path, (text) => `${text}\n[WireGuard]\nPrivateKey=${key}\n`);
  }
  const inputs = given.inputs.map((input) => {
    if (!/mode:\s*["']?wireguard/.test(input.text)) return input;
    const rows = input.text.split('\n').map((row, index) => {
      const [, start, name, , value = ''] = YAML_KEY.exec(row.replace(/\s+#.*/, '')) ?? [];
      if (!start || isKey(value) || /^[\d.]+$/.test(value)) return row;
      if (!value.startsWith('/'))
        return `${start}"${makeUp(`"${name}"`, `${input.origin.file}:${input.origin.line + index}`)}"`;
      supply(value);
      return row;
    });
    return { ...input, text: rows.join('\n') };
  });
  return { files, inputs, assumed };
}
