/** A program with its arguments, without their quotes. */
export interface SimpleCommand {
  words: string[];
  /** What it redirects from and to, and the values of the variables that it sets. */
  reads: string[];
  writes: string[];
}

/** Stands in a word for what only bash can know. */
export const EXPANDED = '\0';

/** Variables in upper case are the environment's, which differs between backends. */
const VARIABLE = /\$([a-z_][a-z\d_]*\b|\{[a-z_][a-z\d_]*\}|[$?!])/y;

const KEYWORD = /^(!|\{|\}|if|then|elif|else|fi|while|until|do|done)$/;

class Unreadable extends Error {}

/** Reads a small part of bash: quotes, lists, pipes, redirections, loops, variables and `$(...)`. */
class Reader {
  readonly commands: SimpleCommand[] = [];
  #at = 0;

  constructor(readonly text: string) {}

  #take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.#at;
    const found = pattern.exec(this.text)?.[0];
    this.#at += found?.length ?? 0;
    return found;
  }

  #expansion(): string | undefined {
    if (this.#take(VARIABLE)) return EXPANDED;
    if (!this.#take(/\$\((?!\()/y)) return this.#take(/\$(?=[\s"]|$)/y);
    this.list(true);
    return EXPANDED;
  }

  #quoted(): string {
    let text = '';
    while (!this.#take(/"/y)) {
      const piece = this.#take(/([^"\\$`]|\\.)+/sy) ?? this.#expansion();
      if (piece === undefined) throw new Unreadable();
      text += piece;
    }
    return text;
  }

  #piece(): string | undefined {
    if (this.#take(/"/y)) return this.#quoted();
    const literal = this.#take(/'[^']*'/y)?.slice(1, -1) ?? this.#take(/\\./y)?.slice(1);
    return literal ?? this.#take(/[^\s'"\\$`;&|()<>]+/y) ?? this.#expansion();
  }

  #word(): string {
    const pieces: string[] = [];
    for (let piece = this.#piece(); piece !== undefined; piece = this.#piece()) pieces.push(piece);
    if (pieces.length === 0) throw new Unreadable();
    return pieces.join('');
  }

  #command(): void {
    const command: SimpleCommand = { words: [], reads: [], writes: [] };
    for (;;) {
      this.#take(/([ \t]|\\\n)*(#.*)?/y);
      if (this.#take(/\d?>&[\d-]/y)) continue;
      const redirection = this.#take(/(\d?>>?|&>>?|<<<|<)[ \t]*/y);
      if (!redirection && this.#take(/(?=[;&|)\n]|$)/y) !== undefined) break;
      const word = this.#word();
      if (redirection) command[redirection.includes('>') ? 'writes' : 'reads'].push(word);
      else if (command.words.length > 0) command.words.push(word);
      else if (/^[a-z_][a-z\d_]*=/.test(word)) command.reads.push(word);
      else if (!KEYWORD.test(word)) command.words.push(word);
    }
    this.commands.push(command);
  }

  list(inParentheses = false): void {
    for (;;) {
      this.#take(/([\s;|]|&(?!>))*/y);
      if (this.#at === this.text.length && !inParentheses) return;
      if (inParentheses && this.#take(/\)/y)) return;
      if (this.#take(/\)|\(\(|$/y) !== undefined) throw new Unreadable();
      if (this.#take(/\(/y)) this.list(true);
      else this.#command();
    }
  }
}

/** Every command in a script, or undefined if the script has something that could hide one. */
export function simpleCommandsOf(script: string): SimpleCommand[] | undefined {
  const reader = new Reader(script);
  try {
    reader.list();
    return reader.commands;
  } catch (error) {
    // A RangeError tells of parentheses that nest too deeply.
    if (error instanceof Unreadable || error instanceof RangeError) return undefined;
    throw error;
  }
}
