import type { Source } from '../source';
import type { Terminal } from '../terminal';

/**
 * Runs a command so that its output and its error show a vendor's bus codes by the names that the dump gave them. The
 * library knows such a code only by a made-up number. JSON keeps that number, because the library must be able to read it.
 */
export async function withCodeNames<T>(
  terminal: Terminal,
  { codeNames }: Source,
  isJson: boolean,
  command: (terminal: Terminal) => Promise<T>,
): Promise<T> {
  if (!codeNames) return command(terminal);
  const rename = (text: string): string => text.replace(/0x[\da-f]{4}(?![\da-z])/g, (code) => codeNames[code] ?? code);
  try {
    return await command(isJson ? terminal : { ...terminal, out: (text) => terminal.out(rename(text)) });
  } catch (error) {
    if (error instanceof Error) error.message = rename(error.message);
    throw error;
  }
}
