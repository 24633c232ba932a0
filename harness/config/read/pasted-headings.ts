const NAME = String.raw`[\w@+~./-]*(?:[\w@+-]\.(?:network|netdev|link|conf|ya?ml|cfg|json)|network-config|user-data)`;
const DECORATION = String.raw`[\s#;*_\x60'"=<>[\]():-]`;

const ALONE = new RegExp(`^${DECORATION}*?(?:file(?:name)?:? +)?(?![-_])(${NAME})${DECORATION}*$`, 'i');
const MENTIONED = new RegExp(String.raw`(?<![\w@+~./-])${NAME}(?![\w/-]|\.\w)`, 'g');
const GREPPED = new RegExp(`^(${NAME}):(?:(\\d+):)?(.*)$`);
const PROMPT = /^(?:\[[^\]]*@[^\]]*\] ?[$#]|[\w.-]+@[\w.-]+(?:[: ]\S*)? ?[$#%]|(?:~\S* ?)?[$%❯])(?: +(.*))?$/;
const PRINTS = /^(?:sudo +)?(?:cat|less|more|bat) +(?:-\S+ +)*([^\s*?]+)$/;
const AS_ROOT =
  /^# +((?:sudo +)?(?:cat +\S+|(?:networkctl|systemctl) (?:cat|status|list)\b.*|ip (?:-\S+ )*(?:a|r|l|addr|route|link)(?: show.*)?))$/;

/** A line that ends one file, and may name the next. */
export interface Heading {
  name?: string | undefined;
  /** It could as well be a comment in the file above it. */
  isComment?: boolean;
}

const LONGEST_HEADING = 500;

/** The file that a sentence names, if it names just one. */
export function mentionIn(row: string): string | undefined {
  const names = new Set(row.slice(0, LONGEST_HEADING).match(MENTIONED));
  return names.size === 1 ? [...names][0] : undefined;
}

export function headingOf(row: string): Heading | undefined {
  const text = row.trim();
  if (text.length > LONGEST_HEADING) return undefined;
  const prompt = PROMPT.exec(text) ?? AS_ROOT.exec(text) ?? /^((?:sudo +)?cat +\S+)$/.exec(text);
  if (prompt) return { name: mentionIn(PRINTS.exec(prompt[1] ?? '')?.[1] ?? '') };
  const name =
    /^==> (.+) <==$/.exec(text)?.[1] ?? /^# (\/\S+\.(?:service|socket))$/.exec(text)?.[1] ?? ALONE.exec(text)?.[1];
  // In YAML, `- example.network` is an item of a list, and an indented `br0.link:` is a key.
  if (!name || /^- /.test(text) || /^\s+[^/\s]+:$/.test(row)) return undefined;
  return { name, isComment: /^[#;]/.test(text) };
}

/** A line of `grep -r`, with or without its number. */
export function greppedOf(row: string): { name: string; text: string } | undefined {
  const [, name, , text = ''] = GREPPED.exec(row.trimStart()) ?? [];
  return name ? { name, text } : undefined;
}
