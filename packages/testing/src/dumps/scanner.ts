import { printable } from '@rx-v4l2/core';
import { checkEncoding, checkName } from '../files/decode';
import { LoadError } from '../files/load-error';

/** Makes a pattern for {@link Scanner}. Each space in it also matches a line break, because mail wraps long lines. */
export const token = (pattern: RegExp): RegExp => new RegExp(pattern.source.replaceAll(' ', '\\s'), 'ys');

/** What word processors and web pages make of a dump's punctuation. */
const lookalikes: Record<string, string> = {
  ...{ '‘': "'", '’': "'", '“': '"', '”': '"', '–': '-', '−': '-' },
  ...{ '&lt;': '<', '&gt;': '>', '&quot;': '"', '&#39;': "'", '&amp;': '&' },
};

const ELLIPSIS =
  /^[[(<]? ?(\.{2,}|(\. ){2,}\.|…|-*snip(ped)?-*|(output )?(truncated|omitted|cut))(\W.{0,80})?$|^[[(<](same|similar|more|and so on|etc)\b.{0,60}[\])>]$/i;

/** Throws if one of the lines is a mark such as `...` or `<snip>`, with which people say that they left lines out. */
export function refuseEllipsis(lines: readonly string[], line: number): void {
  if (lines.some((text) => text.length < 100 && ELLIPSIS.test(text)))
    throw new LoadError(
      'The dump is abridged here: someone left lines out. Get the whole output, or delete this line if nothing is missing.',
      { line },
    );
}

/** Reads a dump from top to bottom, a pattern at a time. It ignores indentation, which seldom survives pasting. */
export class Scanner {
  private readonly text: string;
  /** Where each line that is not blank starts in `text`, and its number in the file. */
  private readonly starts: [number, number][] = [];
  private at = 0;
  private row = 0;

  /** `prefixes` holds what stood before each line in the file. */
  constructor(
    lines: readonly string[],
    private readonly prefixes: readonly string[],
  ) {
    const kept: string[] = [];
    let offset = 0;
    lines.forEach((raw, index) => {
      const bare = raw.replace(/^(`{1,3}|<pre>|<code>){1,2}|(`{1,3}|<\/pre>|<\/code>){1,2}$/g, '').trim();
      // On a serial console, the kernel's own messages appear between the lines of a dump.
      if (bare === '' || /^\[ *\d+\.\d{6}\] /.test(raw)) return;
      const line = bare
        .replace(/[‘’“”–−]|&(lt|gt|quot|#39|amp);/g, (text) => lookalikes[text] ?? text)
        .replace(/\s+/g, ' ');
      this.starts.push([offset, index + 1]);
      kept.push(line);
      offset += line.length + 1;
    });
    this.text = `${kept.join('\n')}\n`;
  }

  get isDone(): boolean {
    return this.at >= this.text.length;
  }

  get line(): number {
    while ((this.starts[this.row + 1]?.[0] ?? Infinity) <= this.at) this.row++;
    return this.starts[this.row]?.[1] ?? 1;
  }

  /** What a log or a script put before the present line. */
  get prefix(): string {
    return this.prefixes[this.line - 1] ?? '';
  }

  restart(): void {
    this.at = this.row = 0;
  }

  sees(pattern: RegExp): boolean {
    return this.matchAt(pattern, this.at) !== null;
  }

  /** If the pattern matches here, moves past it and gives its groups. A line break in a group becomes a space. */
  take(pattern: RegExp): (string | undefined)[] | undefined {
    const match = this.matchAt(pattern, this.at);
    if (!match) return undefined;
    const { line } = this;
    // A name may run over a line break, so a line of "..." could otherwise become part of it.
    refuseEllipsis(match[0].split('\n').slice(1), line);
    this.at += match[0].length;
    if (/\s/.test(this.text[this.at] ?? '')) this.at++;
    return match.slice(1).map((group: string | undefined) => group && checkName(group.replaceAll('\n', ' '), line));
  }

  /** Takes the pattern for as long as it matches, and gives each match's groups with the line on which it began. */
  *takeEach(pattern: RegExp): Generator<{ groups: (string | undefined)[]; line: number }> {
    for (;;) {
      const { line } = this;
      const groups = this.take(pattern);
      if (!groups) return;
      yield { groups, line };
    }
  }

  /** Moves past the rest of the line, and gives it. */
  skipLine(): string {
    const text = this.restOfLine();
    this.at += text.length + 1;
    return text;
  }

  /** Moves to the first line that starts with the pattern, and gives the lines before it. */
  skipTo(pattern: RegExp): string[] {
    const skipped: string[] = [];
    while (!this.isDone && !this.sees(pattern)) skipped.push(this.skipLine());
    return skipped;
  }

  refuseEllipsisHere(): void {
    refuseEllipsis([this.restOfLine()], this.line);
  }

  /**
   * Throws unless a dump can really end here. It cannot in the middle of a line, or before a line that matches `inside`.
   * Nor can it if the file's last line is the beginning of one of the `openings`, since the file was cut there.
   */
  expectEnd(inside: RegExp, openings: readonly string[] = []): void {
    if (this.isDone) return;
    const text = this.restOfLine();
    const isLast = this.at + text.length + 1 >= this.text.length;
    const isPrompt = /[$#%@~]|:\/\//.test(text);
    const isFragment =
      isLast && !isPrompt && openings.some((opening) => opening.startsWith(text) || text.startsWith(opening));
    const isMidLine = this.text[this.at - 1] !== '\n';
    this.refuseEllipsisHere();
    if (isFragment || isMidLine || this.sees(inside)) throw this.unreadable(text, this.line);
  }

  /** The error for a line that belongs inside a dump, but stands outside any. */
  strayLine(text: string, line: number): LoadError {
    return new LoadError(
      `"${printable(checkEncoding(text, line).slice(0, 80))}" is part of a dump, but does not follow on from the line before it. ` +
        'The dump begins in the middle, is abridged, or has other output mixed into it.',
      { line },
    );
  }

  /** An error at the present place, which quotes what stands there. */
  failure(reason: string): LoadError {
    const text = this.isDone ? undefined : checkEncoding(this.restOfLine(), this.line);
    const place =
      text === undefined
        ? 'The dump is cut short here.'
        : `The dump is abridged or damaged at "${printable(text.slice(0, 80))}".`;
    return new LoadError(`${reason} ${place}`, { line: this.line });
  }

  private unreadable(text: string, line: number): LoadError {
    checkEncoding(text, line);
    return new LoadError(
      `Cannot read "${printable(text.slice(0, 80))}". The dump is cut short, abridged or damaged here.`,
      { line },
    );
  }

  private restOfLine(): string {
    return this.text.slice(this.at, this.text.indexOf('\n', this.at));
  }

  private matchAt(pattern: RegExp, at: number): RegExpExecArray | null {
    pattern.lastIndex = at;
    return pattern.exec(this.text);
  }
}

/** Calls `read` until it finds nothing more. It is told how many it has found. */
export function readAll<T>(read: (count: number) => T | undefined): T[] {
  const items: T[] = [];
  for (;;) {
    const item = read(items.length);
    if (item === undefined) return items;
    items.push(item);
  }
}

/** A number in a dump, which must fit the kernel's 32 bits. */
export function whole(text: string | undefined, line: number): number {
  const value = Number(text);
  if (Number.isInteger(value) && Math.abs(value) <= (value < 0 ? 2 ** 31 : 0xffffffff)) return value;
  throw new LoadError(
    `${printable(String(text).slice(0, 40))} is not a number that fits in 32 bits. The dump is damaged.`,
    { line },
  );
}
