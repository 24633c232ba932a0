import { isAddress, isMac } from '../../../kernel/values.ts';
import type { RenderInput } from '../../../scenario/scenario.ts';
import type { Place } from '../../../support/errors.ts';

/** One word of a kernel command line. */
export interface Word {
  place: Place;
  text: string;
  key: string;
  value: string;
}

export function wordsOf({ text: line, origin }: RenderInput): Word[] {
  return [...line.matchAll(/(?:[^\s"]|"[^"]*"?)+/g)].map((match) => {
    const text = match[0].replaceAll('"', '');
    const [key = '', ...value] = text.split('=');
    const below = line.slice(0, match.index).split('\n').length - 1;
    return { place: { ...origin, line: origin.line + below }, text, key, value: value.join('=') };
  });
}

/** Colons part the fields of a value, except within the brackets around an IPv6 address. */
export const fieldsOf = (value: string): string[] =>
  value.split(/:(?![^[]*\])/).map((field) => field.replace(/[[\]]/g, ''));

/** What one `ip=` says. A field that it leaves out is empty. */
export type IpWord = Record<'address' | 'peer' | 'gateway' | 'mask' | 'hostname' | 'link' | 'method', string> & {
  mtu?: string;
  mac?: string;
  dns?: string[];
  /** Fields at the end that are none of those. */
  rest?: string[];
};

function tailOf(fields: string[]): Pick<IpWord, 'mtu' | 'mac' | 'dns' | 'rest'> {
  const [mtu = '', ...octets] = fields;
  const mac = octets.join(':').toLowerCase();
  if (/^\d*$/.test(mtu) && (!mac || isMac(mac))) return { mtu, mac };
  const dns = fields.slice(0, 2).filter(isAddress);
  return { dns, rest: fields.filter((field) => field && !dns.includes(field)) };
}

/** Reads the three forms of dracut.cmdline(7): a method, a link with a method, or all seven fields. */
export function readIp(value: string): IpWord {
  const fields = fieldsOf(value);
  const [first = ''] = fields;
  const leftOut = fields.length === 1 ? 6 : first && !isAddress(first) ? 5 : 0;
  const [address = '', peer = '', gateway = '', mask = '', hostname = '', link = '', method = '', ...tail] = [
    ...Array<string>(leftOut).fill(''),
    ...fields,
  ];
  return { address, peer, gateway, mask, hostname, link, method, ...tailOf(tail) };
}
