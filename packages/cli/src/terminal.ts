import type { Kernel } from '@rx-v4l2/core';

/** All that a command touches outside itself. */
export interface Terminal {
  readonly kernel: Kernel;
  readonly input: () => AsyncIterable<Uint8Array>;
  readonly out: (text: string) => void;
  /** Writes data that is no text to standard output, and waits until its reader has room for it. */
  readonly write: (bytes: Uint8Array) => void;
  readonly err: (text: string) => void;
  readonly colour: boolean;
  readonly isOutInteractive: boolean;
  readonly isErrInteractive: boolean;
  /** Standard output is a pipe, and the program at its other end has closed it. */
  readonly readerLeft: AbortSignal;
  /** From this call on, Ctrl-C or a request to end does not kill the command, but aborts the result. */
  readonly catchInterrupt: () => AbortSignal;
}

/** A mistake in how the command was called: exit status 2. */
export class UsageError extends Error {
  readonly kind = 'usage';
}

/** Any other failure that needs no stack trace: exit status 1. */
export class Failure extends Error {
  readonly kind = 'failure';

  /** `details` are further lines, such as what another program said. */
  constructor(
    message: string,
    readonly details: readonly string[] = [],
  ) {
    super(message);
  }
}

const codes = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33 };

export const paint = ({ colour }: Terminal, style: keyof typeof codes, text: string): string =>
  colour ? `\x1b[${codes[style]}m${text}\x1b[0m` : text;

export function printLines(terminal: Terminal, lines: readonly string[]): void {
  terminal.out(lines.map((line) => `${line}\n`).join(''));
}

/** JSON leaves some characters raw that a terminal would act on. */
export function printJson(terminal: Terminal, value: unknown, indent = 2): void {
  const escape = (letter: string): string => `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`;
  printLines(terminal, [
    JSON.stringify(value, undefined, indent).replace(/[\x7f-\x9f\p{Bidi_Control}\p{Zl}\p{Zp}]/gu, escape),
  ]);
}

/** Pads every column but the last to its widest cell. */
export function columns(rows: readonly (readonly string[])[]): string[] {
  const widths: number[] = [];
  for (const row of rows) row.forEach((cell, index) => (widths[index] = Math.max(widths[index] ?? 0, cell.length)));
  return rows.map((row) =>
    row
      .map((cell, index) => cell.padEnd(widths[index] ?? 0))
      .join('  ')
      .trimEnd(),
  );
}
