import { printable } from '@rx-v4l2/core';
import { checkEncoding, checkName } from '../files/decode';
import { LoadError } from '../files/load-error';

/** A pattern in which a space stands for a space or a line break, because mail wraps lines at any of them. */
export const token = (pattern: RegExp): RegExp => new RegExp(pattern.source.replaceAll(' ', '\\s'), 'ys');

/** What word processors and web pages make of a dump's punctuation. */
const lookalikes: Record<string, string> = {
  ...{ '‘': "'", '’': "'", '“': '"', '”': '"', '–': '-', '−': '-' },
  ...{ '&lt;': '<', '&gt;': '>', '&quot;': '"', '&#39;': "'", '&amp;': '&' },
};

const ELLIPSIS = /^[[(<]? ?(\.{2,}|(\. ){2,}\.|…|-*snip\w*-*|(output )?(truncated|omitted|cut))(\W.{0,80})?$/i;

export function refuseEllipsis(lines: readonly string[], line: number): void {
  if (lines.some((text) => text.length < 100 && ELLIPSIS.test(text)))
    throw new LoadError('The dump is abridged here. Get the whole output.', { line });
}

/** Reads a dump as one run of tokens. Indentation means nothing, since it seldom survives. */
export class Scanner {
  private readonly text: string;
  /** Where each line that is not blank starts in `text`, and its number in the file. */
  private readonly starts: [number, number][] = [];
  private at = 0;
  private row = 0;

  constructor(lines: readonly string[]) {
    const kept: string[] = [];
    let offset = 0;
    lines.forEach((raw, index) => {
      const bare = raw.replace(/^(`{1,3}|<pre>|<code>){1,2}|(`{1,3}|<\/pre>|<\/code>){1,2}$/g, '').trim();
      // A serial console mixes the kernel's log in.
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

  /** Goes back to the top, and says whether any line starts with the pattern. */
  restartFor(pattern: RegExp): boolean {
    this.at = this.row = 0;
    return this.starts.some(([start]) => this.matchAt(pattern, start));
  }

  sees(pattern: RegExp): boolean {
    return this.matchAt(pattern, this.at) !== null;
  }

  /** Gives the pattern's groups, with any line break in them made a space again. */
  take(pattern: RegExp): (string | undefined)[] | undefined {
    const match = this.matchAt(pattern, this.at);
    if (!match) return undefined;
    const { line } = this;
    // A name may run over a line break, and must not swallow one of these.
    refuseEllipsis(match[0].split('\n').slice(1), line);
    this.at += match[0].length;
    if (/\s/.test(this.text[this.at] ?? '')) this.at++;
    return match.slice(1).map((group: string | undefined) => group && checkName(group.replaceAll('\n', ' '), line));
  }

  /** Gives the lines up to the first that starts with the pattern. */
  skipTo(pattern: RegExp): string[] {
    const skipped: string[] = [];
    while (!this.isDone && !this.sees(pattern)) {
      skipped.push(this.restOfLine());
      this.at += (skipped.at(-1)?.length ?? 0) + 1;
    }
    return skipped;
  }

  /**
   * Passes over what follows a dump, up to the next one. A prompt or a fence may stand there. Anything that belongs
   * inside a dump means that this one did not really end.
   */
  skipTrailer(next: RegExp, inside: RegExp, openings: readonly string[]): void {
    if (this.isDone || this.sees(next)) return;
    const [line, text] = [this.line, this.restOfLine()];
    const isLast = this.at + text.length + 1 >= this.text.length;
    const isPrompt = /[$#%@~]/.test(text);
    const isFragment =
      isLast && !isPrompt && openings.some((opening) => opening.startsWith(text) || text.startsWith(opening));
    const isMidLine = this.text[this.at - 1] !== '\n';
    refuseEllipsis([text], line);
    if (isFragment || isMidLine || this.sees(inside)) throw this.unreadable(text, line);
    const either = new RegExp(`(?:${next.source})|(?:${inside.source})`, 'ys');
    this.skipTo(either);
    if (!this.isDone && !this.sees(next)) throw this.unreadable(text, line);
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

/** A number in a dump, which must fit the kernel's 32 bits. */
export function whole(text: string | undefined, line: number): number {
  const value = Number(text);
  if (Number.isInteger(value) && Math.abs(value) <= (value < 0 ? 2 ** 31 : 0xffffffff)) return value;
  throw new LoadError(`${printable(String(text).slice(0, 40))} is no 32-bit number.`, { line });
}
