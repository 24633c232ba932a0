/** WireGuard's and MACsec's keys, and netplan's ways of giving those or a password. A short `Key=` is a tunnel's id. */
const SECRET =
  /^([ \t]*(?:(?:PrivateKey|PresharedKey)[ \t]*=|Key[ \t]*=(?=[ \t]*\w{32})|(?:private|shared|password):|key:(?=[ \t]*["']?[\w+/]{43}=)))[ \t]*\S.*$/gm;

const KEY_FILE = /PRIVATE KEY|^[\w+/]{43}=\s*$/;

export const withoutSecrets = (text: string): string => text.replace(SECRET, '$1 (hidden)');

export const holdsSecrets = (text: string): boolean => withoutSecrets(text) !== text || KEY_FILE.test(text);

/** The whole of a file that is nothing but a key, and the keys in any other. */
export const fileWithoutSecrets = (text: string): string => (KEY_FILE.test(text) ? '(hidden)' : withoutSecrets(text));
