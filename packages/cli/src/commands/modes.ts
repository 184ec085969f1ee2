import { toArray } from 'rxjs';
import { withTarget, type PadOptions } from '../locate';
import { modeTable } from '../render/modes';
import type { Source } from '../source';
import { paint, printJson, printLines, type Terminal } from '../terminal';

export async function modes(
  terminal: Terminal,
  source: Source,
  options: PadOptions & { json?: boolean },
): Promise<void> {
  const all = await withTarget(source, options, ({ target }) => target.modes().pipe(toArray()));
  if (options.json) printJson(terminal, all);
  else
    printLines(
      terminal,
      modeTable(all).map((line, index) => (index ? line : paint(terminal, 'bold', line))),
    );
  if (all[0]?.unlisted)
    terminal.err(
      `${source.isFile ? 'This file' : 'The driver'} lists no codes here, so this is only the current one.\n`,
    );
}
